"""Cached fits are keyed by revision, so the numerics of a revision must never change.

If this fails, raise the revision of what changed, pin its new fingerprint by running
this file as a script, and regenerate the tables that use it.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from mcmc_examples import CLEAR, own
from specimens import NAMES, VARIANTS, parameters

import mcrep
from mcrep.diagnostics import named
from mcrep.estimation.likelihood import estimator
from mcrep.estimation.likelihood.local_search import LocalSearch, made_feasible
from mcrep.estimation.likelihood.problem import Problem
from mcrep.models.catalogue import MODELS, build_model
from mcrep.models.process import Process
from mcrep.running.samples import Series
from mcrep.running.steps import revisions

PINNED = Path(__file__).parent / "reference" / "fingerprints.json"
SETTINGS = [{"dist": "normal"}, {"mean": "constant"}]
CASES = [(name, {}) for name in NAMES] + VARIANTS
CASES += [
    (name, s) for name in ("hyegarch", "figarch", "mrs-egarch", "mrs-garch") for s in SETTINGS
]
CASES += [(name, {"k": 2}) for name in ("hyegarch", "figarch")]
# Another processor rounds otherwise, which moves the end of a search a little along a flat ridge.
TOLERANCES = {
    "series": {"rel": 1e-9},
    "starts": {"rel": 1e-4},
    "two steps": {"abs": 2e-3},
    "loglik": {"abs": 5e-4},
    "estimates": {"rel": 1e-3},
    "tests": {"abs": 5e-3},
    "forecast": {"rel": 1e-3},
    "std_errors": {"rel": 5e-3},
}


def label(name, variant):
    model = " ".join([name, *(f"{key}={value}" for key, value in variant.items())])
    of_model, of_method = revisions(MODELS[name])
    return f"{model} {of_model}, estimator {of_method}, tests {named.REVISION}"


def sampled_fingerprint(name):
    """Any change in a chain's moves sends it another way."""
    series = Series(1, Process(name, 300, own(name, CLEAR), {}))
    returns = series.process.draw(series.generator(0)).returns
    fit = mcrep.fit(returns, name, sweeps=100, warmup=50, chains=1)
    return outcome(returns, fit)


def outcome(returns, fit):
    return {
        "series": np.abs(returns).sum(),
        "loglik": fit.loglik,
        "estimates": sum(map(abs, fit.params.values())),
        "forecast": fit.forecast(5).sum(),
        "std_errors": sum(filter(None, fit.std_errors.values())),
    }


def fingerprint(name, variant):
    """The series, the starts, the first steps of a search, and the end of it."""
    if MODELS[name].sampled:
        return sampled_fingerprint(name)
    series = Series(1, Process(name, 1500, parameters(name, **variant), variant))
    returns = series.process.draw(series.generator(0)).returns
    method = estimator.Estimator(build_model(name, variant), {}, {})
    earlier = {e.model: e.fit_from_scratch(returns).params for e in method.earlier()}
    likelihood, box = (
        (problem := Problem(method.model, method.box, returns, earlier)).likelihood,
        problem.box,
    )
    starts = [x for group in likelihood.starts(box) for x in group]
    local = LocalSearch(
        likelihood, box, likelihood.evaluate(made_feasible(likelihood, box, starts[-1]))
    )
    restarts = [
        x for group in likelihood.restarts(box, local.point, local.information) for x in group
    ]
    local.advance(2)
    fit = mcrep.fit(returns, name, **variant)
    tests = sum(named.statistic(test, returns, fit.variance) for test in named.EXAMPLES)
    search = {"starts": np.abs(starts + restarts).sum(), "two steps": local.point.loglik}
    return outcome(returns, fit) | search | {"tests": tests}


@pytest.mark.parametrize(("name", "variant"), CASES, ids=[label(*case) for case in CASES])
def test_each_revision_keeps_its_fingerprint(name, variant):
    pinned = json.loads(PINNED.read_text())[label(name, variant)]
    expected = {key: pytest.approx(value, **TOLERANCES[key]) for key, value in pinned.items()}
    assert fingerprint(name, variant) == expected


if __name__ == "__main__":
    pinned = json.loads(PINNED.read_text()) if PINNED.exists() else {}
    entries = {label(*case): pinned.get(label(*case)) or fingerprint(*case) for case in CASES}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
