"""A plugin that calls our numerics follows their revisions."""

from functools import partial
from pathlib import Path

import pytest

import mcrep
from mcrep.estimation.likelihood import estimator
from mcrep.plugins import revisions
from mcrep.plugins.interactive import InteractiveFunction

FIT, ALL = {"models", "methods"}, {"models", "methods", "tests"}
TESTS = """TestResult adf arch_lm bds change_points homogeneity_intervals li_mak ljung_box
    sign_bias variance_rmse"""


def followed(names):
    return set(revisions.split_key(revisions.code_key("code", names))[1])


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("import mcrep\n@mcrep.estimator('a')\ndef a(x): return Ols(x).fit()", set()),
        ("import mcrep\nmcrep.run('mcrep.fit')  # mcrep.fit", set()),
        ("from mcrep import generator, InputError\nfrom arch import fit", set()),
        ("import mcrep\ndef a(x): return mcrep.fit(x)", FIT),
        ("import mcrep as m\ndef a(x): return m.simulate(x)", {"models"}),
        ("def a(x):\n import mcrep as m\n return lambda: m.fit(x)", FIT),
        ("from mcrep import estimator, fit as f", FIT),
        ("from mcrep.diagnostics import adf", {"tests"}),
        ("import mcrep\nmcrep.diagnostics.adf", {"tests"}),
        ("from mcrep import *", ALL),
        ("import mcrep\ngetattr(mcrep, 'fit')", ALL),
        ("from mcrep.api import fit", ALL),
    ],
)
def test_what_a_file_uses_is_found(text, parts):
    assert followed(revisions.names_in_text(text)) == parts


def test_what_a_function_in_this_process_uses_is_found():
    alias, garch, adf = mcrep, partial(mcrep.fit, model="garch"), mcrep.diagnostics.adf
    for function, parts in [
        (lambda x: x.fit(mcrep.InputError), set()),
        (lambda x: mcrep.fit(x), FIT),
        (lambda x: alias.simulate(x), {"models"}),
        (lambda x: garch(x), FIT),
        (lambda x: adf(x), {"tests"}),
    ]:
        assert followed(InteractiveFunction(("estimator", "e"), function).uses) == parts


def test_a_key_does_not_depend_on_the_file_that_holds_one_of_our_functions():
    names = "Fit InputError Posterior Simulation estimator explain export fit generator"
    held = [getattr(mcrep, name) for name in f"{names} read_returns run simulate statistic".split()]
    held += [getattr(mcrep.diagnostics, name) for name in TESTS.split()]
    # Unlike a function, a partial has no bytecode, so its key is the same under every Python.
    function = InteractiveFunction(("estimator", "e"), partial(print, held, held[:]))
    assert function.digest == "e62e6544d93c8e09a30bed0731c711ed"


@pytest.mark.parametrize(("line", "stale"), [("", 0), ("FIT = mcrep.fit\n", 120)])
def test_a_new_revision_outdates_only_a_plugin_that_fits(ar1, edit, cli, monkeypatch, line, stale):
    cli("run", *ar1, "--out", "pure", "--cache", "other")
    edit("import mcrep\n", f"import mcrep\n{line}", "ar1.py")
    cli("run", *ar1)
    with monkeypatch.context() as earlier:
        earlier.setattr(estimator, "REVISION", estimator.REVISION - 1)
        assert " 0 outdated" in cli("cache", *ar1[1:]).stdout  # a later mcrep's work is kept
    monkeypatch.setattr(estimator, "REVISION", estimator.REVISION + 1)
    assert f" {stale} outdated" in cli("cache").stdout
    assert f"{stale} fits computed, {120 - stale} from" in cli("run", *ar1).stderr
    assert Path("results/study.csv").read_bytes() == Path("pure/study.csv").read_bytes()
