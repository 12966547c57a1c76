"""The studies in examples/, at a small size."""

import json
from pathlib import Path

import pytest

import mcrep
from mcrep.plugins.marks import FROM_PYTHON

EXAMPLES = Path(__file__).parents[1] / "examples"


def run(name, **options):
    plugins = list(EXAMPLES.glob(f"{name}.py"))
    return mcrep.run(EXAMPLES / f"{name}.yaml", plugins=plugins, jobs=1, **options)


def test_dickey_fuller_quantiles_are_the_published_ones(spec):
    frame = run("dickey_fuller", replications=3000, only={"T": 50})
    assert (len(frame), frame.z.abs().max() < 3) == (14, True)
    assert set(frame.verdict[frame.published < -1]) == {"agrees"}


def test_shimotsu_and_phillips_table_is_read_as_printed_and_replicates(spec):
    frame = run("shimotsu_phillips", replications=300)
    assert (len(frame), frame.published.count(), frame.published[3]) == (78, 78, 3.1617)
    assert (frame.z.abs() < 3).sum() >= 75


def test_the_arch_lm_test_has_power_and_about_its_size(spec):
    frame = run("arch_lm", replications=100, only={"T": 1000, "skew": -0.5, "alpha": [0, 0.2]})
    assert (frame.value[frame.alpha == 0] < 0.12).all()
    assert (frame.value[frame.alpha > 0] > 0.6).all()


def test_the_larger_model_loses_by_bic(spec):
    frame = run("competitor", replications=5, only={"T": 500})
    assert list(frame.query("statistic == 'lowest'").value) == [1, 0]


def test_the_notebook_gives_a_table_plots_and_estimates(spec, monkeypatch):
    monkeypatch.setitem(FROM_PYTHON, ("generator", "sample"), None)  # so that both are forgotten
    monkeypatch.setitem(FROM_PYTHON, ("estimator", "centre"), None)
    cells = json.loads((EXAMPLES / "notebook.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    names = {"__name__": "__main__"}
    exec(code.replace("2000", "40").replace("(spec)", "(spec, jobs=1)"), names)
    figures, estimates = names["figures"], names["estimates"]
    assert figures.attrs["table"]._repr_html_().count("<img") == 2
    means = estimates.groupby(["n", "df", "model"]).estimate.mean()
    assert list(figures.query("statistic == 'bias'").value) == pytest.approx(list(means - 1))
