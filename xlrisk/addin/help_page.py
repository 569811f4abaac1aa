"""The page that the Help button opens: the whole manual in one file, with the function reference first.

Its pictures are inside it and its links between pages are anchors, so it needs no network and no other file.
"""

import base64
import mimetypes
import posixpath
import re
from collections import Counter
from html import escape
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt

_FIRST = "docs/functions.md"
_STYLE = """
body { font: 15px/1.5 "Segoe UI", sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }
nav a { margin-right: 1em; white-space: nowrap }
article { border-top: 3px solid #ccc; margin-top: 2em }
table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid #ddd; padding: .2em .7em; vertical-align: top; text-align: left }
th, pre { background: #f4f5f7 }
pre { padding: .7em; overflow-x: auto }
img { max-width: 100% }
"""


def folder() -> Path:
    """Where README.md and docs/ are: inside an installed package, and beside the package in a checkout."""
    package = Path(__file__).parents[1]
    return package / "manual" if (package / "manual").is_dir() else package.parent


def render(markdown: str) -> str:
    """HTML in which each heading has the id that GitHub gives it."""
    parser = MarkdownIt("commonmark").enable("table")
    tokens = parser.parse(markdown)
    seen: Counter[str] = Counter()
    for token, inline in zip(tokens, tokens[1:], strict=False):
        if token.type == "heading_open":
            words = "".join(part.content for part in inline.children or () if part.type in ("text", "code_inline"))
            anchor = re.sub(r"[^\w -]", "", words.lower()).replace(" ", "-")
            token.attrSet("id", f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
            seen[anchor] += 1
    return str(parser.renderer.render(tokens, parser.options, {}))


def _anchor(page: str, within: str = "") -> str:
    name = PurePosixPath(page).stem.lower()
    return f"{name}--{within}" if within else name


def _article(page: str, body: str, pages: list[str]) -> str:
    def rewrite(match: re.Match[str]) -> str:
        attribute, value = match.groups()
        if attribute == "id":
            return f' id="{_anchor(page, value)}"'
        address = urlsplit(value)
        if address.scheme:
            return match[0]
        target = page
        if address.path:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(address.path)))
        if target in pages:
            return f' href="#{_anchor(target, address.fragment)}"'
        if attribute == "src" and (folder() / target).is_file():
            picture = base64.b64encode((folder() / target).read_bytes()).decode()
            return f' src="data:{mimetypes.guess_type(target)[0]};base64,{picture}"'
        return ""  # A file of the repository that is no part of the manual. The link's words stay.

    linked = re.sub(r' (id|href|src)="([^"]*)"', rewrite, body)
    return f'<article id="{_anchor(page)}">\n{linked}</article>\n'


def html() -> str:
    others = sorted(f"docs/{file.name}" for file in (folder() / "docs").glob("*.md"))
    pages = list(dict.fromkeys([_FIRST, "README.md", *others]))
    contents, articles = [], []
    for page in pages:
        body = render((folder() / page).read_text(encoding="utf-8"))
        title = re.search(r"<h1[^>]*>(.*?)</h1>", body)
        contents.append(f'<a href="#{_anchor(page)}">{title[1] if title else escape(page)}</a>')
        articles.append(_article(page, body, pages))
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>xlrisk</title><style>{_STYLE}</style>'
    return f"{head}\n<nav>{' '.join(contents)}</nav>\n{''.join(articles)}</html>\n"
