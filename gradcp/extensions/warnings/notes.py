"""A warning as it is made: its text for people, with a fixed code for programs."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

# Answers pickled up to version 0.3 hold only texts. These are phrases from every wording that
# those versions had, so the table is closed: a new or reworded warning needs no entry.
_STORED_PHRASES = {
    "gaps": r"^x has \d+ large gaps? in time",
    "season": r"x looks seasonal, with a period of about",
    "season-remains": r"x still looks seasonal",
    "walk": r"like a random walk, as prices and other levels do",
    "outliers": r"x has a few points that carry most of the variance",
    "clusters": r"^The volatility of x comes in clusters",
    "reference-moves": r"changes within the reference span: the averages",
    "reference-short": r"^The reference span is short",
    "season-distorted": r"^x moves so far, in so few cycles",
    "no-span": r"^The interval reaches the edge of the data",
    "overruled": r"^The refined date lies beyond the first estimate",
    "misfit": r"^The data near the onset do not fit",
    "creeps": r"^The change may creep in more slowly",
    "ties": r"^Most values in the stable span are equal",
}


class Note(NamedTuple):
    """One warning. Answers keep its two parts as plain strings, so no pickle names this class."""

    code: str
    text: str


def texts_of(notes: Iterable[Note]) -> tuple[str, ...]:
    """An answer's `warnings`."""
    return tuple(note.text for note in notes)


def codes_of(notes: Iterable[Note]) -> tuple[str, ...]:
    """An answer's `codes`, in the same order."""
    return tuple(note.code for note in notes)


def with_codes(state: dict[str, Any]) -> dict[str, Any]:
    """The state of a pickled answer, with codes for its warnings if it is too old to have any."""
    if "codes" in state:
        return state
    return state | {"codes": tuple(map(_stored_code, state.get("warnings", ())))}


def _stored_code(text: str) -> str:
    fitting = (code for code, phrase in _STORED_PHRASES.items() if re.search(phrase, text))
    return next(fitting, "other")
