"""A true value passes only to a parameter that means the same."""

import pytest

import mcrep
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

GARCH = {"omega": 0.05, "alpha": 0.03, "beta": 0.85}
EGARCH = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "theta": -0.1, "gamma": 0.2}


def model(name, params=None, **settings):
    return {"model": name, "dist": "normal", **settings} | ({"params": params} if params else {})


def spec_of(dgp, fit, show=None, **grid):
    table = {"show": show} if show else {}
    return {
        "seed": 1,
        "replications": 2,
        "grid": {"T": 600, **grid},
        "dgp": dgp,
        "fit": fit,
        "table": table,
    }


def cell_of(dgp, fit, **grid):
    return load_study(SpecFile(spec_of(dgp, fit, {"loglik": "mean"}, **grid))).cells[0]


GJR = model("gjr", GARCH | {"gamma": 0.15})
AR1 = model("garch", GARCH | {"mu": 0.5, "ar1": 0.5}, mean="ar1")
WAVES = model("garch", GARCH | {"sin1": 0.01, "cos1": 0.01}, k=1)
STEPS = model("garch", {"omega1": 1, "omega2": 2, "alpha": 0.1, "beta": 0.5}, segments=2)
FIGARCH = model("figarch", {"omega": 0.1, "d": 0.4, "phi": 0.2, "beta": 0.3})
CASES = [
    (GJR, model("gjr"), "omega alpha gamma beta"),
    (GJR, model("aparch", fix={"delta": 2}), "omega beta"),
    (GJR, model("garch"), "omega beta"),
    (GJR, model("egarch"), ""),
    (model("gjr", GARCH | {"gamma": 0}), model("aparch"), "omega alpha gamma beta"),
    (model("garch", GARCH), model("aparch"), "omega alpha beta"),
    (model("garch", GARCH), model("aparch", fix={"delta": 1}), ""),
    (model("garch", GARCH), model("garch", placement="outside"), "alpha beta"),
    (model("garch", GARCH), model("tv-garch"), "omega alpha beta"),
    (model("aparch", GARCH | {"gamma": 0.3, "delta": 1}), model("gjr"), ""),
    (AR1, model("garch", mean="constant"), "omega alpha beta"),
    (AR1, model("garch", mean="ar1"), "mu ar1 omega alpha beta"),
    (model("garch", GARCH | {"mu": 1}, mean="constant"), model("egarch", mean="ar1"), "mu"),
    (model("egarch", EGARCH | {"nu": 5}, dist="t"), model("garch", dist="skewt"), "nu"),
    (model("egarch", EGARCH | {"nu": 5}, dist="t"), model("garch", dist="ged"), ""),
    (WAVES, model("garch", k=2), "omega sin1 cos1 alpha beta"),
    (WAVES, model("garch", k=1, fourier="exponential"), "alpha beta"),
    (STEPS, model("garch", breaks=[0.5]), "omega1 omega2 alpha beta"),
    (STEPS, model("garch", segments=3), "alpha beta"),
    (STEPS, model("mrs-garch"), ""),
    (STEPS, model("3s-garch"), "alpha beta"),
    (FIGARCH, model("hygarch"), "omega d phi beta"),
    (FIGARCH, model("fiegarch"), ""),
    (FIGARCH, {"model": "arfima"}, ""),
]


@pytest.mark.parametrize(("dgp", "fit", "scored"), CASES)
def test_only_a_parameter_of_the_same_meaning_has_a_true_value(dgp, fit, scored):
    cell = cell_of(dgp, fit)
    assert [name for name in cell.parameters if name in cell.truth] == scored.split()
    assert {*cell.without_truth} == {*cell.parameters} & {*dgp["params"]} - {*scored.split()}


def test_the_levels_of_a_design_are_no_regimes():
    dgp = model("egarch", {name: value for name, value in EGARCH.items() if name != "theta"})
    design = {"steps": {"levels": [0.1, 0.2], "of": "theta"}}
    assert "theta1" in cell_of(dgp, model("mrs-egarch"), design=design).without_truth


def test_a_sum_has_a_true_value_if_its_terms_do_or_the_spec_gives_one():
    fit = model("garch", derived={"P": "alpha + beta", "Q": "1 - beta"})
    assert "P" not in (truth := cell_of(GJR, fit).truth)
    assert truth["Q"] == pytest.approx(0.15)
    declared = GJR | {"truth": {"P": "alpha + 0.5 * gamma + beta"}}
    assert cell_of(declared, fit).truth["P"] == pytest.approx(0.955)


def test_a_bias_without_a_true_value_is_refused_with_both_meanings():
    spec = spec_of(GJR, model("aparch"), {"gamma": "bias"})
    with pytest.raises(mcrep.InputError, match=r"in gjr, gamma is .* in aparch it is .*`truth`"):
        load_study(SpecFile(spec))
    spec["dgp"] = GJR | {"truth": {"gamma": 0.4202}}
    assert load_study(SpecFile(spec)).entries[0].truth == 0.4202


def test_a_start_at_the_truth_goes_by_name():
    fit = cell_of(GJR, model("aparch", search="local", start="truth")).estimator
    assert dict(fit.procedure.start) == GJR["params"]


def test_the_table_says_why_a_figure_is_missing(tmp_path):
    fits = {"in": model("garch"), "out": model("garch", placement="outside")}
    spec = spec_of(model("garch", GARCH), fits, {"omega": "bias"})
    frame = mcrep.run(spec, jobs=1, cache=tmp_path)
    assert frame.value.isna().tolist() == [False, True]
    assert "divided by 1 - beta" in " ".join(str(frame.attrs["table"]).split())
    frame = mcrep.run(spec | {"table": {}}, jobs=1, cache=tmp_path)
    assert "omega of out is left out" in " ".join(str(frame.attrs["table"]).split())
