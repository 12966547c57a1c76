"""Users' own studies from Python, against the same sums done on their exported replications."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special

import mcrep
from mcrep.plugins.marks import FROM_PYTHON

pytestmark = pytest.mark.usefixtures("apart")


@pytest.fixture
def apart(spec):
    before = dict(FROM_PYTHON)
    yield
    FROM_PYTHON.clear()
    FROM_PYTHON.update(before)


def normal(rng, n, mu):
    return rng.normal(mu, 1, n)


def student(x, n):
    mean, error = x.mean(), x.std(ddof=1) / n**0.5
    reach, p_value = (
        special.stdtrit(n - 1, 0.975) * error,
        2 * special.stdtr(n - 1, -abs(mean) / error),
    )
    ends = {"mu_lower": mean - reach, "mu_upper": mean + reach}
    return {"mu": mean, "mu_se": error, "t_p": p_value, **ends}


def first(x):
    return {"mu": x[0]}


def study(show=None, fit=student, **more):
    return {
        "seed": 1,
        "replications": 60,
        "grid": {"n": 5, "mu": 0},
        "dgp": {"model": normal},
        "fit": fit if isinstance(fit, dict) else {"model": fit},
        "table": {"show": show or {}},
    } | more


def run(spec, **options):
    frame = mcrep.run(spec, jobs=1, **options)
    return frame, " ".join(frame.attrs["table"].split())


def test_students_test_has_its_size_and_coverage():
    show = {"t": "reject_0.05", "mu": ["coverage", "model_se", "quantile_0.05"]}
    frame, text = run(study(show, replications=3000))
    known = [0.05, 0.95, 5**-0.5, -1.6449 * 5**-0.5]
    assert (abs(frame.value - known) < 3 * frame.mcse).all()
    assert (set(frame.grid_n), set(frame.n)) == ({5}, {3000})
    assert "its own intervals" in text


def test_a_users_statistic_serves_tables_claims_figures_and_published_values():
    @mcrep.statistic("mad")
    def mad(estimates, truth):
        return np.abs(estimates - truth).mean()

    Path("paper.csv").write_text("n,parameter,statistic,value\n5,mu,mad,0.357\n20,mu,mad,0.5\n")
    claim = {"says": "It falls.", "of": "mu", "statistic": "mad", "where": {"n": 20}}
    spec = study(
        {"mu": "mad"},
        replications=200,
        grid={"n": np.array([5, 20]), "mu": 0},
        published={"file": Path("paper.csv")},
        claims=[claim | {"expect": "below", "against": {"n": 5}}],
        figures={"loop": {"kind": "nested_loop", "of": "mu", "statistic": "mad"}},
    )
    frame, text = run(spec, out="out")
    errors = mcrep.export(spec, jobs=1).query("parameter == 'mu'").estimate.abs().to_numpy()
    errors = errors.reshape(2, 200)
    assert list(frame.value) == pytest.approx(errors.mean(1))
    assert list(frame.mcse) == pytest.approx(errors.std(1) / 200**0.5, rel=0.1)
    assert list(frame.verdict) == ["agrees", "differs"]
    assert "Claim holds: It falls. (1 for, 0 open, 0 against)" in text
    (chart,) = json.loads(Path("out/spec.json").read_text())["report"]["charts"]
    steps, loop = chart["plots"][0]["curves"]
    assert (steps["y"], loop["label"]) == (pytest.approx(errors.mean(1), rel=1e-4), "n: 5, 20")


def test_rivals_are_fitted_even_if_the_run_leaves_them_out_of_the_table():
    fits = {"all": {"model": student}, "one": {"model": first}}
    spec = study({"mu": ["efficiency_all", "lowest"]}, fits)
    frame, _ = run(spec, only={"model": "one"})
    wide = mcrep.export(spec, jobs=1).query("parameter == 'mu'")
    wide = wide.pivot(index="replication", columns="model", values="estimate")
    expected = [wide["all"].var() / wide.one.var(), (wide.one < wide["all"]).mean()]
    assert list(frame.value) == pytest.approx(expected)


def test_rivals_meet_on_the_replications_that_all_of_them_took():
    spec = study({"mu": ["bias", "lowest"]}, {"a": {"model": student}, "b": {"model": first}})
    frame, _ = run(spec, replications=500, target_mcse=0.06)
    assert frame.query("statistic == 'bias'").n.nunique() == 2
    assert frame.query("statistic == 'lowest'").value.sum() == pytest.approx(1)


def test_a_zip_plot_shows_each_interval_and_its_misses():
    frame, _ = run(study({"mu": "coverage"}, figures={"z": {"kind": "zip", "of": "mu"}}), out="o")
    (chart,) = json.loads(Path("o/spec.json").read_text())["report"]["charts"]
    covers, misses, _ = chart["plots"][0]["curves"]
    assert (len(covers["x"]) + len(misses["x"]), len(covers["x"])) == (
        60,
        round(60 * frame.value[0]),
    )
    assert max(covers["y"]) < min(misses["y"])


def test_a_warning_is_kept_counted_and_exported(recwarn):
    def wary(x):
        if x[0] > 1:
            warnings.warn(f"a large value, {x[0]:.3f}", stacklevel=1)
        return {"mu": x[0]}

    _, text = run(study(fit=wary))
    rows = mcrep.export(study(fit=wary), jobs=1)
    large = rows.estimate > 1
    assert list(rows.status) == ["warned" if hit else "converged" for hit in large]
    assert list(rows.message[large]) == [
        f"UserWarning: a large value, {x:.3f}" for x in rows.estimate[large]
    ]
    assert f"In {large.sum()} of 60 fits: UserWarning: a large value" in text
    assert not recwarn


def test_a_failed_fit_keeps_the_warning_that_explains_it():
    def logarithm(x):
        return {"mu": np.log(x[0])}

    run(study(fit=logarithm))
    failed = mcrep.export(study(fit=logarithm), jobs=1).query("status == 'failed'")
    assert failed.message.str.contains("no finite estimate . RuntimeWarning: invalid").all()
    assert len(failed) > 15


def test_a_generator_that_ignores_rng_is_named():
    def fixed(rng, n, mu):
        return np.random.default_rng(7).normal(mu, 1, n)

    def spawning(rng, n, mu):
        return rng.spawn(1)[0].normal(mu, 1, n)

    _, text = run(study(dgp={"model": fixed}))
    assert "In 60 of 60 fits: The generator 'fixed' ignored rng" in text
    assert "every replication gave the same numbers" in text
    assert "rng" not in run(study(dgp={"model": spawning}))[1]


def test_a_figure_that_a_few_replications_dominate_is_named():
    def wild(x):
        return {"mu": x[0] ** -8}

    assert "dominate 1 of the figures" in run(study({"mu": ["mean", "median"]}, wild))[1]


def test_a_grid_holds_booleans_named_lists_and_our_own_column_names():
    def steps(rng, levels, status, flip):
        return (-1 if flip is True else 1) * (sum(levels) + status) + 1e-9 * rng.random(1)

    grid = {"levels": {"low": [1, 2], "high": (10, 20)}, "status": 100, "flip": [False, True]}
    spec = study({"mu": "mean"}, first, grid=grid, dgp={"model": steps}, replications=2)
    frame, text = run(spec)
    assert list(frame.value) == pytest.approx([103, -103, 130, -130])
    assert frame[["levels", "flip"]].values.tolist()[1] == ["low", True]
    assert "high true" in text
    rows = mcrep.export(spec, only={"flip": True, "levels": "low"}, jobs=1)
    assert rows[["grid_status", "status"]].values.tolist() == [[100, "converged"]] * 2


GARCH = {"model": "garch", "dist": "normal"}
OURS = {
    "seed": 2,
    "replications": 6,
    "grid": {"n": 300},
    "dgp": GARCH | {"params": {"omega": 0.1, "alpha": 0.1, "beta": 0.8}},
}


def exported(spec, **index):
    rows = mcrep.export(spec, jobs=1)
    return rows.pivot(index=["replication", *index], columns="parameter", values="estimate")


def test_the_export_holds_all_that_the_table_shows():
    show = {"arch5": ["mean", "reject_0.5"], "P": "mean", "B": "mean"}
    spec = OURS | {"fit": GARCH | {"derived": {"P": "alpha + beta"}}}
    spec |= {"table": {"show": show, "names": {"B": "beta"}}}
    frame, _ = run(spec)
    wide = exported(spec)
    assert list(wide.arch5_p) == pytest.approx(special.chdtrc(5, wide.arch5.to_numpy()))
    expected = [wide.arch5.mean(), (wide.arch5_p < 0.5).mean(), wide.P.mean(), wide.B.mean()]
    assert list(frame.value) == pytest.approx(expected)
    assert list(wide.P) == pytest.approx(list(wide.alpha + wide.beta))


def test_the_order_with_the_least_bic_is_chosen_and_counted():
    spec = OURS | {
        "grid": {"T": 600, "design": {"jump": [0.1, 0.6]}, "k": [0, 1, 2, "bic"]},
        "dgp": GARCH | {"params": {"alpha": 0.05, "beta": 0.3}},
        "fit": GARCH | {"max_k": 2},
        "table": {"show": {"k": "share", "beta": ["mean", "model_se"]}},
    }
    frame, _ = run(spec)
    rows = mcrep.export(spec, jobs=1).query("parameter == 'bic'")
    bic = rows.pivot(index="replication", columns="k", values="estimate")
    best = bic[["0", "1", "2"]].to_numpy().argmin(axis=1)
    assert list(bic.bic) == list(bic.min(axis=1))
    assert best.any()
    shares = frame.query("parameter == 'k'").value
    assert list(shares) == pytest.approx(np.bincount(best, minlength=3) / 6)


def test_the_notes_tell_of_a_search_that_starts_at_the_truth_and_is_cut_short():
    _, text = run(OURS | {"fit": GARCH | {"search": "bfgs", "start": "truth", "max_steps": 1}})
    assert "The search of garch starts at the true values" in text
    assert "6 stopped" in text


def test_notes_are_counted_in_a_simulation_and_given_whole_on_a_real_series(monkeypatch):
    def notes(fit):
        return [f"Another peak: it has a log-likelihood of {fit.loglik:.1f}."]

    monkeypatch.setattr(mcrep.Fit, "notes", property(notes, lambda *_: None), raising=False)
    _, text = run(OURS | {"fit": GARCH})
    assert ("In 6 of 6 fits: Another peak." in text, "it has" in text) == (True, False)
    assert mcrep.export(OURS | {"fit": GARCH}, jobs=1).message.nunique() == 6
    pd.Series(np.random.default_rng(1).normal(size=300), name="return").to_csv("r.csv", index=False)
    _, text = run({"data": {"a": {"file": "r.csv"}}, "fit": GARCH})
    assert "garch. Another peak: it has a log-likelihood of -" in text


def test_the_table_shows_its_errors_and_keeps_text_as_text():
    spec = study(title="<b>", table={"show": {"mu": "bias"}, "mcse": True})
    frame, text = run(spec)
    assert f"{frame.value[0]:.4f} ({frame.mcse[0]:.4f})" in text
    assert "&lt;b&gt;" in frame.attrs["table"]._repr_html_()
    assert json.dumps(pd.concat([frame, frame]).attrs)


def test_a_mistake_shows_before_the_long_run(ar1, edit, cli):
    edit('{"rho": rho, "rho_se"', '{"slope": rho, "slope_se"', "ar1.py")
    for command in (("check",), ("run", "--replications", 100_000)):
        result = cli(*command, *ar1)
        assert (result.exit_code, "has the name of a true value" in result.stderr) == (2, True)
    assert "80 of 120 fits done" in cli("status", *ar1).stdout


def test_check_passes_an_estimator_that_only_sometimes_fails(ar1, edit, cli):
    edit("    before,", "    assert series[0] > 1\n    before,", "ar1.py")
    result = cli("check", *ar1)
    assert (result.exit_code, "AssertionError" in result.stderr) == (0, True)
    assert not Path(".mcrep-cache").exists()


def named_alike():
    def first(x):
        return {"mu": x[0]}

    return {"model": first}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (5, "give a dict, a path"),
        (study(seed={1}), r"spec \(seed\): found \{1\}"),
        (study(fit=lambda x: x), r"fit.model\): the estimator has no name"),
        (study(fit={"a": named_alike(), "b": named_alike()}), "two functions are called first"),
        (study({"mu": "quantile_5"}), "a level between 0 and 1"),
        (study({"mu": "medain"}), "did you mean 'median'"),
        (study({"mu": "relative_bias"}), "no true value but zero"),
        (study({"mu": "reject_0.05"}), "return them as mu_p"),
        (study({"mu": "efficiency"}), "no second estimator"),
        (study({"mu": "efficiency_ols"}), "unknown estimator of mu"),
        (study(table={"mcse": "yes"}), "true or false"),
        (study(grid={"n": [[1, 2]], "mu": 0}), "named lists such as"),
        (study(figures={"z": {"kind": "zip", "of": "mu", "statistic": "se"}}), "shows intervals"),
        (OURS | {"fit": GARCH | {"k": "aic"}}, "unknown rule for k 'aic'"),
        (OURS | {"fit": GARCH | {"k": "bic", "max_k": -1}}, "max_k is -1"),
        (OURS | {"fit": GARCH | {"max_k": 2}}, "highest order"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_input_gets_a_clear_message(given, words):
    with pytest.raises(mcrep.InputError, match=words):
        run(given)


@pytest.mark.parametrize(
    ("name", "function", "words"),
    [
        ("mad", lambda estimates: 0, r"arguments \(estimates, truth\)"),
        ("mad", lambda estimates, truth: estimates, "return a number"),
        ("mad", lambda estimates, truth: 1 / 0, "failed: .*ZeroDivisionError"),
        ("bias", lambda estimates, truth: 0, "a statistic of mcrep"),
        ("mad", 3, "mark a function"),
    ],
)
def test_a_wrong_statistic_gets_a_clear_message(name, function, words):
    with pytest.raises(mcrep.InputError, match=words):
        mcrep.statistic(name)(function)
        run(study({"mu": name}))


def test_an_export_needs_a_run_and_sound_keywords():
    for options, words in [({}, "no fits"), ({"only": 3}, "a dict"), ({"cache": 3}, "a path")]:
        with pytest.raises(mcrep.InputError, match=words):
            mcrep.export(study(), jobs=1, **options)
