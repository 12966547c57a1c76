"""Users' own generators and estimators."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from specimens import in_a_process

import mcrep
from mcrep.plugins.marks import FROM_PYTHON

FIRST_LINE = "    before, after"


def table():
    return pd.read_csv("results/study.csv")


def computed():
    return json.loads(Path("results/study.json").read_text())["fits"]["computed"]


@pytest.fixture(autouse=True)
def forget_marked_functions():
    yield
    FROM_PYTHON.clear()


def test_the_bias_of_an_autoregression_is_kendalls(ar1):
    result = in_a_process("run", *ar1, "--replications", 2000, "--only", "T=200", "--jobs", 2)
    assert result.returncode == 0, result.stderr
    assert list(table().statistic) == ["bias", "rmse", "se"] * 2
    bias = table().query("statistic == 'bias'")
    assert (abs(bias.value + (1 + 3 * bias.rho) / 200) < 3 * bias.mcse).all()
    assert (bias.value < -5 * bias.mcse).all()


@pytest.mark.parametrize(
    ("file", "statement"),
    [
        ("tuning.py", "import tuning"),
        ("lib/tuning.py", "from lib import tuning"),
        ("src/tuning.py", "import tuning"),
    ],
)
def test_an_edit_to_the_plugin_or_to_a_module_of_its_own_reuses_nothing(
    ar1, edit, cli, monkeypatch, file, statement
):
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text("SHIFT = 0\n")
    monkeypatch.setattr("sys.path", list(sys.path))
    edit(
        "import mcrep", f"import mcrep, sys; sys.path.append({os.path.abspath('src')!r})", "ar1.py"
    )
    edit(
        '    return {"rho": rho,',
        f'    {statement}\n    return {{"rho": rho + tuning.SHIFT,',
        "ar1.py",
    )
    cli("run", *ar1)
    before = table().query("statistic == 'bias'").value
    cli("run", *ar1)
    assert computed() == 0
    edit("0", "1", file)
    cli("run", *ar1)
    edit("rho + tuning", "rho + 2 * tuning", "ar1.py")
    assert computed() == 120
    cli("run", *ar1)
    assert list(table().query("statistic == 'bias'").value) == pytest.approx(list(before + 2))


def test_a_spec_never_loads_code_by_itself(ar1, cli):
    cli("run", *ar1)
    result = cli("run", ar1[0])
    assert (result.exit_code, "--plugin" in result.stderr) == (2, True)


def test_their_estimator_meets_our_generator_and_the_reverse(spec, cli):
    Path("own.py").write_text(
        "import mcrep\n"
        "@mcrep.generator\n"
        "def noise(rng, T, omega=4.0): return omega**0.5 * rng.standard_normal(T)\n"
        "@mcrep.estimator\n"
        "def square(x):\n"
        "    x *= x\n"
        "    return {'omega': x.mean()}\n"
        "@mcrep.estimator\n"
        "def wrapped(x): return mcrep.fit(x, 'garch', p=0, q=0, dist='normal')\n"
    )
    spec.write_text(
        "seed: 1\nreplications: 20\ngrid: {T: 400}\n"
        "dgp:\n  theirs: {model: noise}\n"
        "  ours: {model: garch, p: 0, q: 0, dist: normal, params: {omega: 4}}\n"
        "fit:\n  square: {model: square}\n  wrapped: {model: wrapped}\n"
        "  garch: {model: garch, p: 0, q: 0, dist: normal}\n"
    )
    assert cli("run", spec, "--plugin", "own.py").exit_code == 0
    for _, rows in table().query("statistic == 'rmse'").groupby("dgp"):
        assert list(rows.value) == pytest.approx([rows.value.iloc[0]] * 3, rel=1e-4)
        assert rows.value.iloc[0] == pytest.approx(4 * np.sqrt(2 / 400), rel=0.5)


def test_functions_marked_in_python_run_in_workers_and_key_the_cache(spec):
    spec.write_text(
        "seed: 1\nreplications: 50\ngrid: {N: 9, trim: [0, 1]}\nfit: {model: centre}\n"
        "dgp: {model: sample, params: {low: 2}, truth: {mean: low + 0.5}}"
    )
    mcrep.generator("sample")(lambda rng, N, low: low + rng.random(N))

    def biases(shift, jobs):
        mcrep.estimator("centre")(lambda x, trim: {"mean": np.sort(x)[trim:].mean() + shift})
        return mcrep.run(spec, jobs=jobs).query("statistic == 'bias'").value.to_numpy()

    plain = biases(0, jobs=2)
    assert plain == pytest.approx([0, 0.05], abs=0.04)
    assert biases(1, jobs=1) == pytest.approx(plain + 1)


SCRIPT = """\
import dataclasses, sys
import numba, mcrep
import lib.deep

NAMES = {"rho", "other", "third"}

@dataclasses.dataclass
class Weights:
    first: float = float(sys.argv[1])

WEIGHTS = Weights()

@numba.njit
def last(x):
    return x[-1]

mcrep.generator("ar1")(lambda rng, T, rho: rng.random(T))

@mcrep.estimator("ols")
def ols(x):
    import late
    return dict.fromkeys(NAMES, last(x) + WEIGHTS.first + lib.deep.shift() + late.SHIFT)

print(mcrep.run("study.yaml", jobs=1, replications=2, out="results").value[0])
"""


def test_a_scripts_functions_are_cached_across_processes_until_something_changes(ar1, edit):
    Path("lib").mkdir()
    Path("lib/deep.py").write_text("def shift(): return 0")
    Path("late.py").write_text("SHIFT = 0")
    Path("script.py").write_text(SCRIPT)

    def bias(weight):
        return float(subprocess.check_output([sys.executable, "-B", "script.py", weight]))

    plain = bias("0")
    assert (bias("0"), computed()) == (plain, 0)
    edit("0", "10", "late.py")
    assert bias("0") == pytest.approx(plain + 10)
    edit("0", "100", "lib/deep.py")
    assert bias("0") == pytest.approx(plain + 110)
    assert bias("1") == pytest.approx(plain + 111)


def test_plugins_may_be_in_utf_16_and_import_each_other_and_each_loads_once(ar1, edit, cli):
    Path("second.py").write_text(
        "import mcrep; from ar1 import ols; print('loaded')\n"
        "mcrep.generator('wide')(lambda rng, **given: rng.random(len(given) * given['T']))\n"
        "mcrep.estimator('size')(lambda x, power=0: {'T': x.size**power})\n",
        encoding="utf-16",
    )
    edit("rho: [0.5, 0.9]", "power: [1, 2]")
    edit("ar1}", "wide}")
    edit("ols}", "size}")
    assert cli("run", *ar1, "--plugin", "second.py").stdout.count("loaded") == 1
    assert list(table().query("statistic == 'bias'").value) == [0, 2450, 0, 39_800]


def test_a_function_that_cannot_travel_is_refused(ar1):
    lock = threading.Lock()
    mcrep.generator("ar1")(lambda rng, T, rho: lock)
    with pytest.raises(mcrep.InputError, match="cannot be sent to workers"):
        mcrep.run(ar1[0])


def test_an_estimator_has_its_own_reproducible_random_numbers(ar1, edit, cli):
    edit("ols(series)", "ols(series, rng)", "ar1.py")
    edit('{"rho": rho,', '{"rho": rng.standard_normal() - series[0],', "ar1.py")
    cli("run", *ar1, "--cache", "other")
    first = table()
    cli("run", *ar1)
    assert first.equals(table())
    assert first.query("statistic == 'se'").value.min() > 1


def test_standard_errors_give_coverage(ar1, edit, cli):
    edit("fit:", "table: {show: {rho: coverage}}\nfit:")
    cli("run", *ar1, "--replications", 400, "--only", "T=200", "--only", "rho=0.5")
    assert table().value[0] == pytest.approx(0.95, abs=0.03)


def test_the_table_says_if_some_fits_lack_an_estimate(ar1, edit, cli):
    edit('{"rho": rho,', '{"other": 1, "rho": rho if series[0] > 0 else None,', "ar1.py")
    notes = " ".join(cli("run", *ar1).stdout.split())
    assert f"left out of bias, rmse, se: up to {30 - table().n.min()} of 30 in a cell" in notes


def test_an_exception_is_a_failed_fit_that_keeps_its_message(ar1, edit, cli):
    edit(
        FIRST_LINE,
        f"    assert series[0] > 0 and series.size > 50, 'no good'\n{FIRST_LINE}",
        "ar1.py",
    )
    result = cli("run", *ar1)
    assert result.exit_code == 0
    assert "ar1.py, line 17: AssertionError: no good" in " ".join(result.stdout.split())
    assert set(table().query("T == 50").n) == {0}
    failed = json.loads(Path("results/study.json").read_text())["statuses"]["failed"]
    assert 60 < failed == 120 - table().query("statistic == 'bias'").n.sum() < 120


@pytest.mark.parametrize("replications", [1, 100_000])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (FIRST_LINE, f"    1 / 0\n{FIRST_LINE}", "ar1.py, line 17: ZeroDivisionError"),
        ("    return x", "    raise SystemExit", "ar1.py, line 12: SystemExit"),
        ("    return x", "    pass", "returned None"),
        ('    return {"rho"', '    return rho\n    {"rho"', "not numbers by name"),
        ('"rho": rho', '"rho": np.nan', "no finite estimate"),
        ("rho = before", "rho = np.nan * before", "no finite estimate"),
    ],
)
def test_if_every_early_fit_fails_the_run_stops(ar1, edit, cli, old, new, words, replications):
    edit(old, new, "ar1.py")
    result = cli("run", *ar1, "--replications", replications)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert words in result.stderr
    assert " 0 records" in cli("cache").stdout


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("ar1.py", "import numpy as np", "import no_such_thing", "line 1: ModuleNotFoundError"),
        ("ar1.py", "def ols(series):", "def ols(series)", "line 16: SyntaxError"),
        ("ar1.py", "ols(series)", "ols(series, rho)", "kept from estimators"),
        ("ar1.py", "ols(series)", "ols(series, rho=0)", "kept from estimators"),
        (
            "ar1.py",
            "import mcrep",
            "import mcrep; mcrep.run('study.yaml', plugins=__file__)",
            "__main__",
        ),
        ("ar1.py", "ols(series)", "ols()", "must take `series` first"),
        ("ar1.py", "T, rho)", "T, rho, sigma)", "needs a value for sigma"),
        ("ar1.py", '{"rho": rho,', '{"slope": rho,', "has the name of a true value"),
        ("study.yaml", "model: ols", "model: olz", "did you mean 'ols'"),
        ("study.yaml", "model: ar1", "model: ar1, params: {rh: 1}", "did you mean 'rho'"),
        ("study.yaml", "T: [", "lags: 1, T: [", "unknown name 'lags'"),
        ("study.yaml", "fit:", "table: {show: {roh: mean}}\nfit:", "did you mean 'rho'"),
    ],
)
def test_a_mistake_gets_one_message(ar1, edit, cli, file, old, new, words):
    edit(old, new, file)
    result = cli("run", *ar1)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert words in result.stderr


@pytest.mark.parametrize("file", ["missing.py", "empty.py", "twin.py"])
def test_an_unusable_plugin_file_is_named(ar1, cli, file):
    Path("empty.py").touch()
    Path("twin.py").write_text(Path("ar1.py").read_text())
    result = cli("check", *ar1, "--plugin", file)
    assert (result.exit_code, file in result.stderr) == (2, True)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_file_that_a_plugin_leaves_open_is_written_out(ar1, jobs):
    plugin = Path("ar1.py")
    logging = plugin.read_text().replace(FIRST_LINE, f"    LOG.write('x')\n{FIRST_LINE}", 1)
    plugin.write_text(f"import os\nLOG = open(f'{{os.getpid()}}.log', 'a')\n{logging}")
    result = in_a_process("run", *ar1, "--replications", 60, "--jobs", jobs)
    assert result.returncode == 0, result.stderr
    assert sum(len(log.read_text()) for log in Path().glob("*.log")) == computed()
