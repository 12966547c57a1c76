"""Text that knows how it is written in each format. Only our own symbols become mathematics."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pylatexenc.latexencode import get_builtin_uni2latex_dict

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
_COMMANDS = get_builtin_uni2latex_dict()
# Combining marks, with their commands in text and in mathematics.
_ACCENTS = {
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0305": ("=", "overline"),
    "\u0306": ("u", "breve"),
    "\u0307": (".", "dot"),
    "\u0308": ('"', "ddot"),
    "\u030a": ("r", "mathring"),
    "\u030c": ("v", "check"),
    "\u0323": ("d", ""),
    "\u0326": ("textcommabelow", ""),
    "\u0327": ("c", ""),
    "\u0331": ("b", "underline"),
}
_LETTER = re.compile(f".[{''.join(_ACCENTS)}]{{0,3}}")
_MARKDOWN = {character: f"\\{character}" for character in "\\`*_[]|$~#"} | {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
}
# What would open a list, draw a rule or underline a heading if the text began a line.
_BLOCK_MARK = re.compile(r"^(?=[-+]( |$)|[- ]+$|=+$)|^[0-9]{1,9}(?=[.)]( |$))")
NAMED_BY_VALUE = ("model", "dgp", "series", "other", "parameter")
_SYMBOL = re.compile(rf"([A-Za-z]|{'|'.join(_GREEK_NAMES)})(\d*)")


class Text(NamedTuple):
    plain: str
    latex: str

    @property
    def markdown(self) -> str:
        return _BLOCK_MARK.sub(r"\g<0>\\", self.plain.translate(str.maketrans(_MARKDOWN)), count=1)


def literal(text: str) -> Text:
    """Anyone's text, on one line and free of control characters."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return Text(plain, _LETTER.sub(lambda letter: _latex(letter[0]), plain))


def spelt(value: Any) -> str:
    """A label as a spec writes it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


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


def _latex(letter: str) -> str:
    """One character with any accents. If LaTeX has no name for it, it stays as it is."""
    if letter in _LATEX or letter.isascii():
        return _LATEX.get(letter, letter)
    whole = unicodedata.normalize("NFC", letter)
    if len(whole) == 1 and (command := _COMMANDS.get(ord(whole))):
        math = re.fullmatch(r"\\ensuremath\{(.*)\}", command)
        return f"${math[1]}$" if math else f"{{{command}}}"
    parts = unicodedata.normalize("NFD", letter)
    if len(parts) > 1 and parts[-1] in _ACCENTS:
        base, (in_text, in_math) = _latex(parts[:-1]), _ACCENTS[parts[-1]]
        if in_math and base.startswith("$"):
            return f"$\\{in_math}{{{base[1:-1]}}}$"
        return f"\\{in_text}{{{base}}}"
    kind, _, _ = unicodedata.decomposition(letter[0]).partition(" ")
    if kind in ("<sub>", "<super>", "<font>"):
        base = literal(unicodedata.normalize("NFKC", letter)).latex
        return base if kind == "<font>" else f"\\text{kind[1:-1]}script{{{base}}}"
    return letter


def _mathematics(name: str) -> str:
    if not (match := _SYMBOL.fullmatch(name)):
        return ""
    letter = match[1] if len(match[1]) == 1 else f"\\{match[1]}"
    return f"{letter}_{{{match[2]}}}" if match[2] else letter


BLANK = Text("", "")
