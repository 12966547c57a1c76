"""Cached fits are keyed by revision, so the numerics of a revision must never change.

If this fails, raise the revision of what changed, pin its new fingerprint by running
this file as a script, and regenerate the tables that use it.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from examples import BY_LIKELIHOOD, VARIANTS, parameters

import mcrep
from mcrep.diagnostics import named
from mcrep.estimation import estimator
from mcrep.estimation.climb import Climb, made_feasible
from mcrep.estimation.problem import Problem
from mcrep.models.process import Process
from mcrep.models.registry import MODELS, build_model
from mcrep.study.seeds import Series

PINNED = Path(__file__).parent / "reference" / "fingerprints.json"
CASES = [(name, {}) for name in BY_LIKELIHOOD] + VARIANTS


def label(name, variant):
    model = " ".join([name, *(f"{key}={value}" for key, value in variant.items())])
    return (
        f"{model} {MODELS[name].revision}, estimator {estimator.REVISION}, tests {named.REVISION}"
    )


def fingerprint(name, variant):
    """The series, the starts, the first steps of a search, and the end of it."""
    series = Series(1, Process(name, 1500, parameters(name, **variant), variant))
    returns = series.process.draw(series.generator(0)).returns
    method = estimator.Estimator(build_model(name, variant), {}, {})
    earlier = {e.model: e.fit_from_scratch(returns).params for e in method.earlier()}
    likelihood, box = (
        (problem := Problem(method.model, method.box, returns, earlier)).likelihood,
        problem.box,
    )
    starts = [x for group in likelihood.starts(box) for x in group]
    climb = Climb(likelihood, box, likelihood.evaluate(made_feasible(likelihood, box, starts[-1])))
    restarts = [
        x for group in likelihood.restarts(box, climb.point, climb.information) for x in group
    ]
    climb.step()
    climb.step()
    fit = mcrep.fit(returns, name, **variant)
    tests = sum(named.statistic(test, returns, fit.variance) for test in named.EXAMPLES)
    numbers = returns.sum(), np.sum(starts + restarts), climb.point.loglik, fit.loglik, tests
    return [round(float(number), 3) for number in numbers]


@pytest.mark.parametrize(("name", "variant"), CASES, ids=[label(*case) for case in CASES])
def test_each_revision_keeps_its_fingerprint(name, variant):
    pinned = json.loads(PINNED.read_text())[label(name, variant)]
    assert fingerprint(name, variant) == pytest.approx(pinned, abs=0.02)


if __name__ == "__main__":
    pinned = json.loads(PINNED.read_text()) if PINNED.exists() else {}
    entries = {label(*case): pinned.get(label(*case)) or fingerprint(*case) for case in CASES}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
