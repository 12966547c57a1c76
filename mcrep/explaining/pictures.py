"""A search's pictures, by the endings of their files."""

import io
import warnings

from matplotlib import style

from mcrep.explaining.curve import curve
from mcrep.explaining.heat_map import heat_map
from mcrep.explaining.judgement import Judgement

_STYLE = {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}
_STYLE["text.parse_math"] = False  # labels are the user's text


def pictures(judged: Judgement) -> dict[str, bytes]:
    found = {}
    for ending, draw in {"png": curve, "gaps.png": heat_map}.items():
        with style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
            draw(judged).savefig(buffer := io.BytesIO(), format="png", metadata={"Software": None})
        found[ending] = buffer.getvalue()
    return found
