"""The manual's links, pictures and commands lead somewhere."""

import re

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_commands_exist(page):
    assert not [
        (to, at) for to, at in links(page) if not to.exists() or (at and at not in anchors(to))
    ]
    modules = re.findall(r"-m ((?:benchmarks|scripts)\.\w+)", page.read_text(encoding="utf-8"))
    assert not [name for name in modules if not (ROOT / f"{name.replace('.', '/')}.py").exists()]


def test_every_page_and_picture_is_reached():
    assert set(PAGES[1:]) <= {to for to, _ in links(PAGES[0])}
    assert set((ROOT / "docs/images").iterdir()) <= {to for page in PAGES for to, _ in links(page)}
