"""Every relative link, picture and anchor resolves, in the manual's files and on the Help page."""

import re
from collections import Counter
from functools import cache
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from tests.support import ROOT
from xlrisk.addin import help_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.ids, self.links, self.pictures = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if "id" in found:
            self.ids.append(found["id"])
        if "href" in found:
            self.links.append(found["href"])
        if tag == "img":
            self.pictures.append(found.get("src", ""))


@cache
def parsed(file):
    return Page(help_page.render(file.read_text(encoding="utf-8")))


def broken_in(file):
    def resolves(address):
        target = (file.parent / unquote(address.path)).resolve() if address.path else file
        if not target.exists():
            return False
        return not address.fragment or target.suffix != ".md" or unquote(address.fragment) in parsed(target).ids

    addresses = map(urlsplit, [*parsed(file).links, *parsed(file).pictures])
    return [address.geturl() for address in addresses if not address.scheme and not resolves(address)]


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.name)
def test_a_page_has_no_broken_link(file):
    assert not broken_in(file)


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# One\n[a](#one) [b](#two) [c](b.md) [d](a.md#three) ![e](e.png) `[f](code.md)`")
    assert broken_in(page) == ["#two", "b.md", "a.md#three", "e.png"]


def test_headings_have_the_anchors_that_github_gives():
    page = Page(help_page.render("# Which method?\n## One asset's `fields`\n## VAR_T\n## P&L, by day\n## VAR_T"))
    assert page.ids == ["which-method", "one-assets-fields", "var_t", "pl-by-day", "var_t-1"]


def test_the_help_page_needs_no_other_file():
    page = Page(help_page.html())
    assert not [anchor for anchor, count in Counter(page.ids).items() if count > 1]
    inside = {f"#{anchor}" for anchor in page.ids}
    assert not [link for link in page.links if unquote(link) not in inside and not re.match("https?:", link)]
    assert page.pictures and all(picture.startswith("data:image/") for picture in page.pictures)


def test_the_help_page_opens_at_the_reference_and_keeps_links_between_pages():
    page = Page(help_page.html())
    assert page.ids[0] == "functions" and {"#methods--garch", "#functions--option-window"} <= set(page.links)
    to_pages = [link for file in PAGES for link in parsed(file).links if re.fullmatch(r"([^:]*\.md)?(#.*)?", link)]
    assert sum(link.startswith("#") for link in page.links) == len(to_pages) + len(PAGES)
