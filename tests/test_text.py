"""Users' text stays text in each format."""

from html import unescape

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from mcrep.text import literal

PARSER = MarkdownIt().enable(["table", "strikethrough"])
MARKS = [*"-+*_=#>~`|:.)![]<&\\ a1", "- ", "1. ", "---", "(b)", "&amp;"]


@given(st.lists(st.sampled_from(MARKS), max_size=6).map("".join))
@example("- a")
@example("+")
@example("1. b")
@example("2018) b")
@example("-- -")
@example("===")
def test_no_text_becomes_markup(words):
    text = literal(f"{words} " if words.strip() else "a")
    for before in ("", "above\n"):
        page = PARSER.render(before + text.markdown)
        assert page.count("<") == 2
        assert unescape(page) == f"<p>{before}{text.plain}</p>\n"


@pytest.mark.parametrize("words", ["-0.25", "+3", "1.5", "a - b", "Table 1. Bias", "= 1"])
def test_harmless_text_is_not_escaped(words):
    assert literal(words).markdown == words


@pytest.mark.parametrize(
    ("words", "latex"),
    [
        ("\u03c1 ≥ \u03c3, Δ", r"$\rho$ $\geq$ $\sigma$, $\Delta$"),
        ("φ† 5% a-b", r"$\phi$\dag{} 5\% a-b"),
        ("Straße é e\u0301", r"Stra{\ss}e {\'e} {\'e}"),
        ("Stărică ș ệ", r"St{\u{a}}ric{\u{a}} \textcommabelow{s} \^{\d{e}}"),
        ("β\u0302 x\u0304", r"$\hat{\beta}$ \={x}"),
        ("hₜ xᵃ \U0001d6fd", r"h$_t$ x\textsuperscript{a} $\beta$"),
        ("日本", "日本"),
    ],
)
def test_characters_reach_latex_as_commands(words, latex):
    assert literal(words).latex == latex
