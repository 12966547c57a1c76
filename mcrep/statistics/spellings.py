"""The ways in which papers write the names of statistics."""

import re
import unicodedata

_OTHER_NAMES = {
    "se": "sd std stdev stddev stdv standarddeviation empiricalse ese esd",
    "variance": "var",
    "mean": "avg average",
    "rmse": "rootmse",
    "mean_se": "ase avgse averagese",
    "relative_bias": "relbias",
    "coverage": "cp",
}
SPELLINGS = {word: name for name, words in _OTHER_NAMES.items() for word in words.split()}


def spelt_out(text: str) -> str:
    """In lower case, without accents, and with Greek letters by their names."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    names = ((c, unicodedata.name(c, "")) for c in letters if not unicodedata.combining(c))
    spelt = (n.split()[-1].lower() if n.startswith("GREEK SMALL") else c for c, n in names)
    return unicodedata.normalize("NFC", "".join(spelt)).replace("lamda", "lambda")


def fold(word: str) -> str:
    """Also without spaces or dots."""
    return re.sub(r"[\s_]|\.(?!\d)", "", spelt_out(word))
