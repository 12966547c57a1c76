"""What a fit by MCMC gives back."""

import math
from collections.abc import Iterator

import numpy as np

from mcrep.arrays import Array
from mcrep.errors import InputError
from mcrep.estimation.fitted import FitResult
from mcrep.estimation.mcmc.mixing import Mixing, mixing
from mcrep.estimation.mcmc.schedule import Draws
from mcrep.estimation.mcmc.target import Target
from mcrep.models.rs_arfima import ALPHA, BETA, OMEGA, STAY
from mcrep.numerics.fractional import fractional_weights

LARGEST_RHAT, LEAST_ESS = 1.05, 100


class Posterior(FitResult):
    """A model fitted to one series by MCMC. It has the attributes of a `Fit`, and more.

    Attributes
    ----------
    params, std_errors, intervals : dict
        The posterior's means, standard deviations and central 95% intervals.
    ess, rhat : dict
        Each parameter's effective sample size and R-hat.
    status : str
        "converged" if every free parameter has an `rhat` of at most 1.05 and an `ess` of at
        least 100, "stalled" if not, and "failed" if there is no finite likelihood.
    chains, sweeps, warmup : int
        The draws come from `chains` chains, each of `sweeps` sweeps after a burn-in of `warmup`.
    evaluated_at : dict
        The parameters at which `loglik`, `variance`, `residuals`, `filtered_probabilities` and
        `forecast` sum over the regimes. They are `params`, unless the order of the means fails to
        tell the regimes apart: then they are the posterior mean under an order that does.
    smoothed_probabilities : numpy.ndarray or None
        These average over the whole posterior.

    Examples
    --------
    >>> import mcrep
    >>> series = mcrep.simulate("arfima", 1000, {"mu": 0, "d": 0.3, "omega": 1}, seed=1).returns
    >>> low, high = mcrep.fit(series, "arfima").intervals["d"]
    >>> low < 0.3 < high
    True
    """

    def __init__(self, target: Target, run: Draws, rng: np.random.Generator) -> None:
        thetas, second, self.warmup = run
        self.chains, self.sweeps = thetas.shape[:2]
        model, box = target.model, target.box
        names, free = list(model.index), box.lower < box.upper
        draws, thetas = target.to_callers(thetas), np.concatenate(thetas)
        pooled = np.concatenate(draws)
        means = target.to_callers(thetas.mean(axis=0))
        central = target.to_callers(target.central(thetas))
        self._theta = model.expanded(central)
        self._filtered = filtered = target.filtered(central, rng)

        self.model = model.name
        self.params: dict[str, float] = dict(zip(names, means.tolist(), strict=True))
        self.evaluated_at: dict[str, float] = dict(zip(names, central.tolist(), strict=True))
        self.loglik = filtered.loglik
        self.nobs = int(target.series.size)
        self.aic = 2 * int(free.sum()) - 2 * self.loglik
        self.bic = math.log(self.nobs) * int(free.sum()) - 2 * self.loglik
        self.variance, self.residuals = filtered.variance, filtered.residuals
        self.details: dict[str, float] = {}
        self.change_points: list[int] | None = None

        smoothed = np.column_stack((1 - second, second))
        omega, alpha, beta = model.expanded(means)[OMEGA:STAY].reshape(3, 2)
        self.intercept: Array = smoothed @ omega
        self.long_run_variance: Array = smoothed @ (omega / (1 - alpha - beta))

        failed = not math.isfinite(self.loglik)
        self.std_error_notes = {
            name: "the fit failed" if failed else "fixed"
            for name, sampled in zip(names, free, strict=True)
            if failed or not sampled
        }
        self.std_errors: dict[str, float | None] = {}
        self.intervals: dict[str, tuple[float, float]] = {}
        self.ess: dict[str, float] = {}
        self.rhat: dict[str, float] = {}
        for i, name in enumerate(names):
            sampled = name not in self.std_error_notes
            self.std_errors[name] = _spread(pooled[:, i]) if sampled else None
            low, high = np.quantile(pooled[:, i], [0.025, 0.975]).tolist()
            self.intervals[name] = low, high
            measured = mixing(draws[:, :, i]) if sampled else Mixing(math.nan, math.nan)
            self.ess[name], self.rhat[name] = measured
        unmixed = [n for n in names if self.rhat[n] > LARGEST_RHAT or self.ess[n] < LEAST_ESS]
        self.status = "failed" if failed else "stalled" if unmixed else "converged"
        self.notes = [*target.notes, *self._remarks(unmixed, model.settings.sweeps is not None)]
        if not failed and not np.allclose(central, means, rtol=1e-9, atol=0):
            self.notes.append(
                "The means do not tell the regimes apart: each estimate blends two regimes that "
                "differ in other ways. Read evaluated_at, which keeps them apart, or fix one "
                "regime's parameter."
            )

        self.filtered_probabilities: Array | None = None
        self.smoothed_probabilities: Array | None = None
        if model.switching and not failed:
            self.filtered_probabilities = np.column_stack((filtered.first, 1 - filtered.first))
            self.smoothed_probabilities = smoothed

    def _residual_variances(self, horizon: int) -> Array:
        theta = self._theta
        omega, persistence = theta[OMEGA:ALPHA], theta[ALPHA:BETA] + theta[BETA:STAY]
        p11, p22 = theta[STAY:]
        transitions = np.array([[p11, 1 - p11], [1 - p22, p22]])
        regimes, parts = self._filtered.next_regimes, self._filtered.next_variances
        forecasts = np.empty(horizon)
        for step in range(horizon):
            forecasts[step] = parts.sum()
            regimes = regimes @ transitions
            parts = omega * regimes + persistence * (parts @ transitions)
        return forecasts

    def _return_variances(self, forecasts: Array) -> Array:
        if "p11" in self.params:
            raise InputError(
                f"the mean of {self.model} switches, and the variance that this adds to a return "
                "is not computed; ask for the forecast of the residual.",
                "of",
            )
        responses = fractional_weights(-self.evaluated_at["d"], forecasts.size)
        return np.convolve(responses**2, forecasts)[: forecasts.size]

    def _remarks(self, unmixed: list[str], length_given: bool) -> Iterator[str]:
        if self.status == "failed":
            yield (
                "The fit failed: the likelihood is not finite at the posterior mean. "
                "Check the series for extreme values, and any fix or bounds."
            )
        elif unmixed:
            remedy = (
                "Leave out sweeps, so that the sampler adds slower moves and runs until they mix"
                if length_given
                else "Set sweeps to several times as many, fix one of these, or fit a smaller model"
            )
            yield (
                f"The chains did not mix: after {self.chains} x {self.sweeps:,} sweeps, R-hat is "
                f"above {LARGEST_RHAT} or the effective sample size below {LEAST_ESS} for "
                f"{', '.join(unmixed)}, so do not rely on the estimates. {remedy}."
            )


def _spread(draws: Array) -> float:
    """The standard deviation, even of variances so large that their squares overflow."""
    size = float(np.abs(draws).max()) or 1.0
    return size * float((draws / size).std(ddof=1))
