"""Text that knows how it is written in each format. Only our own symbols become mathematics."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mcrep.spec.cells.grid import spelt

_GREEK_NAMES = ("alpha", "beta", "gamma", "theta", "mu", "nu", "tau", "phi", "omega")
_GREEK = dict(
    zip("\u03b1\u03b2\u03b3\u03b8\u03bc\u03bd\u03c4\u03c6\u03c9", _GREEK_NAMES, strict=True)
)
_LATEX = (
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",  # after \\ or a rule, a bracket or a star would be read as an option
        "]": "{]}",
        "*": "{*}",
        "\N{DAGGER}": r"\dag{}",
        "\N{DOUBLE DAGGER}": r"\ddag{}",
    }
)
_MARKDOWN = {character: f"\\{character}" for character in "\\`*_[]|$~#"} | {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
}
NAMED_BY_VALUE = ("model", "dgp", "series", "other", "parameter")
_SYMBOL = re.compile(rf"([A-Za-z]|{'|'.join(_GREEK_NAMES)})(\d*)")


class Text(NamedTuple):
    plain: str
    latex: str

    @property
    def markdown(self) -> str:
        return self.plain.translate(str.maketrans(_MARKDOWN))


def literal(text: str) -> Text:
    """Anyone's text, on one line and free of control characters."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return Text(plain, plain.translate(str.maketrans(_LATEX)))


def describe(keys: Mapping[str, Any], names: Iterable[str], labels: Mapping[str, str]) -> str:
    """A cell by some of its keys, such as `FIGARCH, d = 0.3`."""
    parts = []
    for name in names:
        if (value := keys.get(name, "")) != "":
            word = f"{value:.10g}" if isinstance(value, float) else labels.get(value, spelt(value))
            parts.append(word if name in NAMED_BY_VALUE else f"{name} = {word}")
    return literal(", ".join(parts)).plain


def joined(parts: list[Text], separator: str) -> Text:
    return Text(*(separator.join(form) for form in zip(*parts, strict=True))) if parts else BLANK


def symbol(name: str) -> Text:
    """A parameter or a grid key: `beta1` is set as a Greek letter with a subscript."""
    math = _mathematics(name)
    return Text(name, f"${math}$") if math else literal(name)


def subscripted(word: str, name: str) -> Text:
    text, math = literal(name), _mathematics(name)
    return Text(
        f"{word}({text.plain})", f"{word}$_{{{math}}}$" if math else f"{word}({text.latex})"
    )


def number(digits: str, mark: str = "") -> Text:
    """The mark hangs to the right in LaTeX, so that decimal points stay aligned."""
    hanging = f"\\rlap{{\\textsuperscript{{{literal(mark).latex}}}}}" if mark else ""
    return Text(digits + mark, literal(digits).latex.replace("-", "$-$") + hanging)


def _mathematics(name: str) -> str:
    if not (match := _SYMBOL.fullmatch(name)):
        return ""
    letter = match[1] if len(match[1]) == 1 else f"\\{match[1]}"
    return f"{letter}_{{{match[2]}}}" if match[2] else letter


BLANK = Text("", "")
