"""Estimate how long a slide takes, from what is on it and in its notes.

The rates are judgements, and no class has timed them. The page "For lecturers" lists them too.
"""

from collections import Counter

from docutils import nodes

WORDS_PER_MINUTE = 120
MINUTES = {
    "word": 1 / WORDS_PER_MINUTE,
    "formula": 0.5,
    "question in the notes": 0.5,
    "exhibit": 1,
    "step on the board": 1.5,
    "question on the slide": 2,
    "figure with sliders": 3,
    "pause": 5,
    "coding exercise": 10,
}
# Other notes, such as "Watch for.", are advice to the lecturer and take no time.
SPOKEN = ("Say.", "Ask.")


class notes(nodes.General, nodes.Element):
    """What the speaker sees. Unlike the notes of sphinx-revealjs, these keep their markup."""


def count(node: nodes.Node) -> Counter[str]:
    """How many of each item in MINUTES this part of a slide holds."""
    if isinstance(node, nodes.Text):
        return Counter(word=sum(any(c.isalnum() for c in word) for word in node.split()))
    if isinstance(node, nodes.math):
        return Counter(word=1)
    if isinstance(node, nodes.math_block):
        return Counter(["formula"])
    if isinstance(node, (nodes.table, nodes.image, nodes.literal_block)):
        return Counter(["exhibit"])
    if isinstance(node, nodes.raw):
        return count_html(node)
    if isinstance(node, notes):
        return count_notes(node)
    if isinstance(node, (nodes.section, nodes.system_message)) or "source" in node["classes"]:
        return Counter()  # another slide, a remark of the parser, or the small print at the foot

    found = count_children(node)
    if "ask" in node["classes"]:
        found["question on the slide"] += 1
    if "board" in node["classes"]:
        found["step on the board"] += len(node.children)
        found["formula"] = 0  # writing them is what the steps' minutes are for
    return found


def count_children(node: nodes.Element) -> Counter[str]:
    return sum((count(child) for child in node.children), Counter())


def count_html(node: nodes.raw) -> Counter[str]:
    """A chapter's figure or printed output, or a program with its output."""
    if "starter" in node["classes"]:
        return Counter(["coding exercise"])
    if "moving-figure" in node.astext():
        return Counter(["figure with sliders"])
    return Counter(["exhibit"])


def count_notes(node: notes) -> Counter[str]:
    found: Counter[str] = Counter()
    for item in node.findall(nodes.list_item):
        if item.astext().startswith(SPOKEN):
            found += count(item)
            found["word"] -= 1  # the label
        if item.astext().startswith("Ask."):
            found["question in the notes"] += 1
    return found


def minutes(slide: nodes.section) -> float:
    """The estimate for one slide. The slide with the title "Pause" is the pause."""
    if slide[0].astext() == "Pause":
        return MINUTES["pause"]
    return sum(MINUTES[item] * number for item, number in count_children(slide).items())
