"""Random studies, and their tables as papers print them."""

import csv
import io
import itertools
from pathlib import Path
from typing import NamedTuple

import openpyxl

from mcrep.plugins.library import Plugins
from mcrep.spec.cells.expansion import Supplies
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

KEYS = {
    "T": [100, 250, 1000, 5000],
    "rho": [-0.5, 0, 0.25, 0.5, 0.9],
    "theta": [0.25, 0.5, 0.75],
    "shape": ["flat", "steep", "bumpy"],
    "model": ["ols", "gmm", "mle"],
    "parameter": ["mu", "sigma"],
    "statistic": ["bias", "rmse", "se"],
}
SPELT = {"rho": "\N{GREEK SMALL LETTER RHO}", "mu": "\N{GREEK SMALL LETTER MU}", "se": "s.d."}
PLUGIN = """\
import mcrep
mcrep.generator("draw")(lambda rng, T, rho=0, theta=0, shape="", mu=0, sigma=1: rng.random(T))
mcrep.estimator("estimate")(lambda x: {"mu": x.mean(), "sigma": x.std()})
"""
FORMATS = ["spaces", "aligned", "tabs", "one line", "latex", "markdown", "box", "csv", "xlsx"]


class Paper(NamedTuple):
    spec: dict
    figures: dict  # by their places
    lines: list  # of cells
    width: int
    body: list  # the numbers of the lines that hold figures
    header: int  # that of the header's last line


def place(keys):
    return frozenset((k, v if isinstance(v, str) else float(v)) for k, v in keys.items())


def random_paper(rng):
    keys = [key for key in KEYS if rng.random() < 0.5 or key == "statistic"]
    keys = keys if len(keys) > 2 else ["T", "rho", "statistic"]
    values = {key: rng.sample(KEYS[key], rng.randint(2, min(len(KEYS[key]), 3))) for key in keys}
    outer = rng.sample(keys[:-1], len(keys) - 1)
    across = outer[: rng.randint(0, min(2, len(outer) - 1))]
    down = [key for key in outer if key not in across]
    panels = down[:1] if len(down) > 1 and rng.random() < 0.5 else []
    rows, fixed = down[len(panels) :], {"model": "ols", "parameter": "mu"}
    spec = {
        "seed": 1,
        "replications": 10,
        "grid": {"T": 50} | {k: values[k] for k in keys if k in ("T", "rho", "theta", "shape")},
        "dgp": {"model": "draw"},
        "fit": {label: {"model": "estimate"} for label in values.get("model", ["ols"])},
        "table": {"panels": panels, "rows": rows, "columns": across},
    }
    spec["table"]["show"] = dict.fromkeys(values.get("parameter", ["mu"]), values["statistic"])

    comma, zeros, elided, stars = (rng.random() < 0.3 for _ in range(4))
    digits, order = rng.randint(2, 4), {k: rng.sample(v, len(v)) for k, v in values.items()}
    brackets = rng.choice(["", "", "beside", "beneath"]) if "se" in values["statistic"] else ""
    order["statistic"] = [s for s in order["statistic"] if not (brackets and s == "se")]

    def text(value):
        value = SPELT.get(value, value)
        return (
            value.title()
            if isinstance(value, str) and value.isascii()
            else str(value).replace(".", ",.."[not comma])
        )

    def named(key, value):
        return text(value) if isinstance(value, str) else f"{SPELT.get(key, key)} = {text(value)}"

    figures = {}

    def figure(keys):
        value = f"{rng.uniform(-(keys['statistic'] == 'bias'), 1.2):z.{digits}f}"
        figures[place(fixed | keys)] = float(value)
        value = value.replace("0.", ".") if zeros else value
        return value.replace(".", ",.."[not comma]) + "*" * (stars and rng.random() < 0.3)

    top = [*across, "statistic"]
    columns = [dict(zip(top, at, strict=True)) for at in itertools.product(*map(order.get, top))]
    lines, body = [["Table 3. Results from 1000 replications"]], []
    for depth, key in enumerate(top):
        starts = [
            i == 0 or any(c[k] != columns[i - 1][k] for k in top[: depth + 1])
            for i, c in enumerate(columns)
        ]
        corner = [SPELT.get(k, k) if key == "statistic" else "" for k in rows]
        lines.append(
            corner + [named(key, c[key]) * new for c, new in zip(columns, starts, strict=True)]
        )
    header = len(lines) - 1
    for panel in itertools.product(*map(order.get, panels)):
        lines += [[named(panels[0], panel[0])]] if panel else []
        before = ()
        for at in itertools.product(*map(order.get, rows)):
            same = len(
                [*itertools.takewhile(lambda p: p[0] == p[1], zip(at, before, strict=False))]
            )
            labels = [text(v) * (i >= same * elided) for i, v in enumerate(at)]
            keys, before = dict(zip(down, (*panel, *at), strict=True)), at
            cells, errors = [figure(keys | column) for column in columns], []
            for i, column in enumerate(columns):
                last = brackets and column["statistic"] == order["statistic"][-1]
                errors.append(f"({figure(keys | column | {'statistic': 'se'})})" if last else "")
                cells[i] += f" {errors[-1]}" * bool(last and brackets == "beside")
            body.append(len(lines))
            lines += [labels + cells] + [[""] * len(rows) + errors] * (brackets == "beneath")
    lines.append(["Note: the sample starts in 1990."])
    return Paper(spec, figures, lines, len(columns), body, header)


def less_a_figure(paper, rng):
    lines = [list(cells) for cells in paper.lines]
    row, at = lines[rng.choice(paper.body)], -rng.choice([1, rng.randint(1, paper.width)])
    row[at : at + 1 or None] = [""] * rng.randint(0, 1)
    return lines


def with_columns_swapped(paper, rng):
    """Each takes its labels along."""
    lines, size = [list(cells) for cells in paper.lines], len(paper.lines[paper.header])
    for cells in lines[1 : paper.header]:
        for i in range(size - paper.width + 1, size):
            cells[i] = cells[i] or cells[i - 1]
    one, other = (-rng.randint(1, paper.width) for _ in range(2))
    for cells in (cells for cells in lines if len(cells) == size):
        cells[one], cells[other] = cells[other], cells[one]
    return lines


def write(lines, form):
    """Returns the name of the file."""
    if form == "xlsx":
        book = openpyxl.Workbook()
        for cells in lines:
            book.active.append([cell or None for cell in cells])
        book.save("paper.xlsx")
        return "paper.xlsx"
    Path("paper.txt").write_text(as_text(lines, form), encoding="utf-8")
    return "paper.txt"


def as_text(lines, form):
    if form in ("csv", "semicolons"):
        csv.writer(buffer := io.StringIO(), delimiter=",;"[form != "csv"]).writerows(lines)
        return buffer.getvalue()
    if form == "latex":
        title, *rows, note = (" & ".join(map(_latex, cells)) for cells in lines)
        rows = "".join(f"{row} \\\\ % a comment & 0.5\n\\cmidrule(lr){{2-3}}\n" for row in rows)
        opening = (
            f"\\begin{{table}}[t]\\caption{{{title}}}\n\\begin{{tabular}}{{@{{}}l*{{9}}{{r}}}}"
        )
        return f"{opening}\n\\toprule\n{rows}\\bottomrule\n\\end{{tabular}}\n{note}\n\\end{{table}}"
    join = {
        "spaces": lambda cells: " ".join(filter(None, cells)).replace("-", "\N{MINUS SIGN}") + "\n",
        "aligned": lambda cells: "".join(f"{cell:>20}" for cell in cells) + "\n",
        "tabs": lambda cells: "\t".join(cells) + "\n",
        "one line": lambda cells: " | ".join(filter(None, cells)) + " | ",
        "markdown": lambda cells: f"| {' | '.join(cells)} |\n|{'--:|' * len(cells)}\n",
        "box": lambda cells: "\u2502 " + " \u2502 ".join(cells) + " \u2502\n\u251c\u2500\u2524\n",
    }[form]
    return "".join(map(join, lines))


def _latex(cell):
    cell = cell.replace(SPELT["rho"], r"$\rho$").replace(SPELT["mu"], r"$\hat{\mu}$")
    cell = cell.replace("-", "$-$").replace("*", "$^{*}$")
    return rf"\multicolumn{{1}}{{c}}{{{cell}}}" if cell[:1].isalpha() and len(cell) < 20 else cell


def opened(spec, file):
    Path("plugin.py").write_text(PLUGIN)
    file, supplies = (
        SpecFile(spec | {"published": {"file": file}}),
        Supplies(Plugins(["plugin.py"])),
    )
    return load_study(file, supplies=supplies).spec.published.opened


def read(spec, file):
    """The figures by their places, without those that are missing."""
    constant = {"dgp", *["T"] * (spec["grid"].get("T") == 50)}
    return {
        place(
            {k: v for k, v in row.keys.items() if k not in constant}
            | {"parameter": row.parameter, "statistic": row.statistic}
        ): float(row.value)
        for row in opened(spec, file).rows
        if row.value
    }
