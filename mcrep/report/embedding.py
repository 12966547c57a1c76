"""A Markdown page as a part of report.html, with nothing that could lead to another file."""

import base64
import html
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from mcrep.report.outcomes import OUTCOMES

_PAGE = re.compile(r"(papers|compared|explained)/([^/]+)\.md$")
_BAR = re.compile(rf"bar( \d+){{{len(OUTCOMES)}}}")  # as parts/bar.jinja writes it
_BADGES = {
    *("replicates", "all agree", "explained", "block explained", "partly", "unexplained"),
    *("arithmetic fault", "earlier test", "holds", "mixed", "fails", "undecided", "not tested"),
}


def embedded(page: str, images: Mapping[str, bytes], below: int, links: bool = True) -> Markup:
    """What follows its title, with the headings moved down by `below`."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.disable(["autolink", *["link"] * (not links)])
    parser.add_render_rule("table_open", lambda *_: '<div class="scroll"><table class="list">')
    parser.add_render_rule("table_close", lambda *_: "</table></div>")
    parser.add_render_rule("code_inline", _code)
    tokens = parser.parse(re.sub(r"\A(<!--.*\n)?# .*\n", "", page))
    for token in tokens:
        if token.type.startswith("heading"):
            token.tag = f"h{min(int(token.tag[1]) + below, 6)}"
        if token.children:
            _relink(token.children, images)
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def _relink(tokens: list[Token], images: Mapping[str, bytes]) -> None:
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        if token.type == "link_open":
            page = _PAGE.search(str(token.attrs["href"]))
            token.attrs["href"] = f"#{page[1]}-{page[2]}" if page else "#top"
        elif token.type == "strong_open" and following.content in _BADGES:
            token.attrs["class"] = f"badge {following.content.replace(' ', '-')}"
        elif token.type == "image":
            if image := images.get(unquote(str(token.attrs["src"])).rpartition("/")[2]):
                token.attrs["src"] = f"data:image/png;base64,{base64.b64encode(image).decode()}"
            else:
                token.type = "text"


def _code(_: Any, tokens: list[Token], at: int, *__: Any) -> str:
    text = tokens[at].content
    if not _BAR.fullmatch(text):
        return f"<code>{html.escape(text)}</code>"
    shares = zip(OUTCOMES, text.split()[1:], strict=True)
    spans = (
        f'<span class="{word}" style="flex:{n}" title="{n} {word}"></span>' for word, n in shares
    )
    return f'<span class="bar">{"".join(spans)}</span>'
