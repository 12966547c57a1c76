"""How often a fit is as good as the best that a search with more knowledge can find."""

import warnings

import numpy as np
from arch import arch_model
from joblib import Parallel, delayed

import mcrep
from mcrep.estimation.likelihood.local_search import LocalSearch
from mcrep.estimation.likelihood.problem import Problem
from mcrep.models.designs import segment_of_each_point
from mcrep.spec.cells.cell import Cell
from mcrep.spec.source import SpecFile
from mcrep.spec.study import load_study

SEED = 404  # neither the tables nor the tuning of the starts used these series
STARTS, WITHIN = 25, 0.5
SPREAD = {"omega": 0.15, "d": 0.2, "tau": 0.2, "alpha": 0.1, "beta": 0.1}
SPREAD |= {"theta": 0.1, "gamma": 0.1, "nu": 0.3}


def shortfall(cell: Cell, number: int) -> float:
    """How far the fit is below the best search from the truth and 24 points around it."""
    rng = np.random.default_rng([SEED, number])
    returns, model = cell.process.draw(rng).returns, cell.estimator.model
    levels = np.array([value for name, value in cell.truth.items() if name.startswith("omega")])
    steps = levels[segment_of_each_point(returns.size, levels.size)]
    intercept = model.intercept.path(returns.size).regress(steps)
    problem = Problem(model, cell.estimator.box, returns, {})
    truth = problem.to_working({**cell.truth, **dict(zip(model.index, intercept, strict=False))})
    best = -np.inf
    for start in range(STARTS):
        noise = (
            [SPREAD.get(n, 0) for n in model.index] * rng.standard_normal(truth.size) * (start > 0)
        )
        point = problem.likelihood.evaluate(problem.box.clip(truth + noise))
        if point.loglik == -np.inf:
            continue
        with np.errstate(all="ignore"):
            local = LocalSearch(problem.likelihood, problem.box, point)
            local.advance(100, 1e-3)
        best = max(best, local.point.loglik)
    return problem.callers_loglik(best) - cell.estimator.fit_from_scratch(returns).loglik


def shortfall_against_arch(number: int) -> float:
    """How far a FIGARCH fit is below our own likelihood at arch's estimates."""
    warnings.simplefilter("ignore")  # notes of rival maxima
    d, phi, beta = [(0.45, 0.15, 0.3), (0.45, 0.3, 0.15), (0.15, 0.1, 0.15), (0.3, 0.3, 0.5)][
        number % 4
    ]
    params = {"omega": 0.3, "d": d, "phi": phi, "beta": beta}
    rng = np.random.default_rng([SEED, number])
    returns = mcrep.simulate("figarch", 3000, params, dist="normal", seed=rng).returns
    theirs = arch_model(returns, mean="Zero", vol="FIGARCH", rescale=False).fit(disp="off").params
    at_theirs = mcrep.fit(returns, "figarch", dist="normal", fix=dict(theirs))
    return at_theirs.loglik - mcrep.fit(returns, "figarch", dist="normal").loglik


def main() -> None:
    parallel = Parallel(n_jobs=-1)
    files = [SpecFile(f"a_hyegarch_table{number}") for number in range(1, 6)]
    for reading in (None, "literal"):
        cells = [cell for file in files for cell in load_study(file, reading).cells]
        gaps = np.array(parallel(delayed(shortfall)(cell, i) for i, cell in enumerate(cells)))
        print(
            f"A-HYEGARCH, {reading or 'default'} reading: {np.sum(gaps <= WITHIN)} of {gaps.size} "
            f"fits ({np.mean(gaps <= WITHIN):.1%}) are within {WITHIN} of the best of {STARTS} "
            f"starts (at least 97%); {np.sum(gaps < -WITHIN)} beat it by more than that."
        )
    gaps = np.array(parallel(delayed(shortfall_against_arch)(i) for i in range(200)))
    print(
        f"FIGARCH: {np.sum(gaps > 0.01)} of {gaps.size} fits are over 0.01 below the likelihood at "
        f"arch's estimates (none may be); the largest shortfall is {gaps.max():.2g}."
    )


if __name__ == "__main__":
    main()
