"""Open every built page in Chromium, as a phone in the dark theme: make check-site."""

import functools
import http.server
import io
import json
import re
import threading
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
import yaml
from PIL import Image, ImageChops

from tools import notebooks

pytestmark = pytest.mark.site

ROOT = Path(__file__).parent.parent
SITE = ROOT / "_build" / "html"
CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [CONTENTS["root"], "search", "genindex"]
PAGES += [chapter["file"] for part in CONTENTS["parts"] for chapter in part["chapters"]]

FAULTS = r"""() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const prose = document.querySelector("main").cloneNode(true);
    prose.querySelectorAll("pre, code, script, mjx-container").forEach(node => node.remove());
    return [
        ...all("mjx-merror, mjx-assistive-mml [mathcolor=red]").map(e => `TeX: ${e.textContent}`),
        ...all(".math").filter(e => !e.querySelector("mjx-container")).map(e => e.textContent),
        ...all("img").filter(e => !e.naturalWidth).map(e => `no image: ${e.src}`),
        ...(prose.textContent.match(/.{0,30}(:::|\$\$|\]\().{0,30}/g) || []),
        ...(document.documentElement.scrollWidth > innerWidth ? ["wider than the phone"] : []),
    ];
}"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@functools.cache
def anchors(path):
    found = set()
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.add(dict(attributes).get("id"))
    parser.feed(path.read_text(encoding="utf-8"))
    return found


def is_broken(link):
    parts = urlsplit(link)
    target = SITE / unquote(parts.path).lstrip("/")
    return not target.exists() or bool(
        parts.fragment and unquote(parts.fragment) not in anchors(target)
    )


@pytest.fixture(scope="module")
def home():
    assert SITE.is_dir(), "Run `make book` first."
    handler = functools.partial(Quiet, directory=SITE)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole_and_self_contained(browser, home, name):
    faults = []
    with browser.new_page(viewport={"width": 390, "height": 800}, color_scheme="dark") as page:
        page.on("request", lambda r: r.url.startswith((home, "data:")) or faults.append(r.url))
        page.on("response", lambda r: r.status < 400 or faults.append(f"{r.status}: {r.url}"))
        page.goto(f"{home}{name}.html")
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        faults += page.evaluate(FAULTS)
        links = page.evaluate("[...document.links].map(link => link.href)")
    faults += [f"broken: {link}" for link in links if link.startswith(home) and is_broken(link)]
    assert faults == []


def pixels(picture):
    picture.evaluate("image => image.decode()")
    return Image.open(io.BytesIO(picture.screenshot())).convert("RGB")


def check_moving_figure(figure):
    picture, sentence = figure.get_by_role("img"), figure.get_by_role("status")
    assert figure.locator("figcaption .caption-number").inner_text().startswith("Figure")
    assert not figure.locator(".moving-note").is_visible()
    sliders = figure.get_by_role("slider").all()
    assert sliders
    for slider in sliders:
        assert slider.get_attribute("aria-label")
        slider.press("Home")
        for key in "ArrowRight", "End":
            before = pixels(picture), sentence.inner_text(), slider.get_attribute("aria-valuetext")
            slider.press(key)
            assert ImageChops.difference(before[0], pixels(picture)).getbbox()
            assert sentence.inner_text() != before[1]
            assert slider.get_attribute("aria-valuetext") != before[2]
    # Pixels on the screen for each point of the drawing: 9-point labels must be 10 pixels high.
    drawn = picture.evaluate("image => image.naturalWidth") * 72 / 96
    assert 9 * picture.bounding_box()["width"] / drawn >= 10


def test_every_moving_figure_answers_the_keyboard_on_a_phone(browser, home):
    found = []
    for name in PAGES:
        if 'class="moving-figure' not in (SITE / f"{name}.html").read_text(encoding="utf-8"):
            continue
        with browser.new_page(viewport={"width": 390, "height": 800}, color_scheme="dark") as page:
            page.goto(f"{home}{name}.html")
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
            figures = page.locator("figure:has(.moving-figure)").all()
            assert len(figures) == page.locator(".moving-figure").count()
            for figure in figures:
                check_moving_figure(figure)
                found.append(figure.get_attribute("id"))
    assert len(found) >= 6 and all(label.startswith("fig-") for label in found)


@pytest.mark.parametrize("path", notebooks.numbered(), ids=lambda path: path.stem)
def test_the_site_has_the_notebooks_numbers_and_folds_each_solution(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    notebook = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    html = (SITE / "book" / f"{path.stem}.html").read_text(encoding="utf-8")
    number = path.stem.partition("-")[0].lstrip("0")
    assert f'<h1><span class="section-number">{number}. </span>' in html
    named = re.findall(r"(?:\*\*|^### )([A-Z][a-z]+ [\dA-Z]+\.\d+)[.:*]", notebook, re.MULTILINE)
    assert re.findall(r'"caption-number">(\w+ [\dA-Z.]+) ?<', html) == named
    assert re.findall(r'"eqno">\(([\dA-Z.]+)\)', html) == re.findall(r"\\tag\{(.+?)\}", notebook)
    assert len(re.findall(r'class="solution dropdown', html)) == notebook.count("#### Solution")
