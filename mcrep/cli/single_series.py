"""The commands that fit or simulate one series."""

import secrets
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mcrep.cli.messages import plain_errors, tell
from mcrep.errors import InputError, unknown, whole_number

if TYPE_CHECKING:
    from mcrep.cli.fit_table import FittedModel
    from mcrep.cli.model_flags import Request

_MODEL_HELP = "Such as figarch, or with settings of its own figarch:k=2:dist=normal."


def _option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help)


P = Annotated[int | None, _option("0|1", "Lags of beta. Default: 1.", "--p")]
Q = Annotated[int | None, _option("0|1", "Lags of alpha or phi. Default: 1.", "--q")]
Dist = Annotated[str | None, _option("NAME", "The errors, such as normal or skewt. Default: t.")]
Mean = Annotated[str | None, _option("zero|constant|ar1", "Default: zero.")]


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Prices or returns: CSV or xlsx.")],
    model: Annotated[list[str], _option("NAME", f"{_MODEL_HELP} Repeatable.")],
    p: P = None,
    q: Q = None,
    k: Annotated[
        str | None,
        _option("N|bic|lr", "The Fourier order, or how to choose it. Default: 0.", "--k"),
    ] = None,
    max_k: Annotated[int, _option("N", "The highest order to choose from.")] = 8,
    dist: Dist = None,
    mean: Mean = None,
    breaks: Annotated[
        str | None, _option("A,B,...", "Where the intercept steps: dates, or shares of the sample.")
    ] = None,
    fix: Annotated[list[str] | None, _option("NAME=VALUE", "Hold a parameter. Repeatable.")] = None,
    bounds: Annotated[
        list[str] | None, _option("NAME=LOW,HIGH", "Bound a parameter. Repeatable.")
    ] = None,
    covariance: Annotated[str, _option("hessian|opg|sandwich", "For standard errors.")] = "hessian",
    search: Annotated[
        str | None,
        _option("NAME", "global (default), local, bfgs, l-bfgs-b, slsqp or nelder-mead."),
    ] = None,
    start: Annotated[
        list[str] | None, _option("NAME=VALUE", "A starting value. Repeatable.")
    ] = None,
    max_steps: Annotated[
        int | None, _option("N", "Stop each local search after so many steps.")
    ] = None,
    region: Annotated[
        str | None, _option("NAME", "positive (default), arch, bollerslev-mikkelsen or stationary.")
    ] = None,
    presample: Annotated[str | None, _option("mean|zero", "The squares before the sample.")] = None,
    seed: Annotated[int, _option("N", "For models fitted by MCMC.")] = 0,
    column: Annotated[str | None, _option("NAME", "Its header, or its number from 1.")] = None,
    kind: Annotated[str | None, _option("prices|returns", "What the column holds.")] = None,
    dates: Annotated[
        str | None, _option("ORDER", "day-first, month-first, year-first or ignore.")
    ] = None,
    decimal: Annotated[str | None, _option("point|comma", "The decimal mark.")] = None,
    sheet: Annotated[str | None, _option("NAME", "Of a workbook.")] = None,
    ticker: Annotated[str | None, _option("NAME", "In a file that has several.")] = None,
    forecast: Annotated[int | None, _option("N", "Forecast the variance N steps ahead.")] = None,
    forecast_of: Annotated[str, _option("residual|return", "Whose variance.")] = "residual",
    plot: Annotated[Path | None, _option("FILE", "Draw the fit to a .png, .pdf or .svg.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not a table.")] = False,
) -> None:
    """Fit models to a file of prices or returns."""
    with plain_errors():
        from mcrep import files
        from mcrep.cli import fit_table, model_flags
        from mcrep.data.reading import read_column
        from mcrep.estimation.fitted import FORECASTS, LONGEST_HORIZON

        flags = {"p": p, "q": q, "k": k, "dist": dist, "mean": mean}
        flags |= {
            "search": search,
            "max_steps": max_steps,
            "region": region,
            "presample": presample,
            "breaks": breaks,
        }
        if forecast_of not in FORECASTS:
            raise InputError(unknown("--forecast-of", forecast_of, FORECASTS))
        if forecast is not None:
            whole_number("--forecast", forecast, 1, LONGEST_HORIZON)
        if plot is not None:
            from mcrep.figures.fit_plot import check_plot_path, plot_fits

            check_plot_path(plot)
            files.check_writable(plot.parent, "--plot")
        read = read_column(
            file, column=column, kind=kind, dates=dates, decimal=decimal, sheet=sheet, ticker=ticker
        )
        returns = read.returns()
        requests = model_flags.requests(
            model, flags, max_k, fix or [], bounds or [], covariance, start or [], returns.index
        )
        try:
            shown = _fitted(requests, returns.to_numpy(), seed, forecast, forecast_of)
        except InputError as error:
            raise InputError(f"{file}, column '{read.name}': {error}") from None
        if as_json:
            tell(read.describe())
            for item in shown:
                for note in item.fit.notes:
                    tell(f"{item.label}: {note}")
        print((fit_table.as_json if as_json else fit_table.as_text)(read, shown))
        if plot is not None:
            times = None if read.times is None else read.times.tz_localize(None).to_numpy()
            times = None if times is None else times[-len(returns) :]
            drawn = {item.label: item.fit for item in shown if item.model.has_variance}
            plot_fits(f"{file.name}: {read.name}", returns.to_numpy(), times, drawn).savefig(
                plot, dpi=150
            )
            tell(f"Wrote {plot}.")
    if failed := [item.label for item in shown if item.fit.status == "failed"]:
        tell(f"mcrep: {file}: the fit of {', '.join(failed)} failed; its note says why.")
        raise typer.Exit(1)


def _fitted(
    requests: list["Request"], returns: Any, seed: int, horizon: int | None, of: str
) -> list["FittedModel"]:
    from mcrep.api.series import fit_by
    from mcrep.cli.fit_table import FittedModel
    from mcrep.diagnostics.named import usual_tests
    from mcrep.estimation.likelihood.order import chosen_order, compare_orders
    from mcrep.running.pools.parallel import in_parallel

    calls = [partial(fit_by, m, returns, seed) for request in requests for m in request.methods]
    # With none that can, the first is left to refuse.
    forecasters = [r.label for r in requests if r.methods[0].model.has_variance] or [
        requests[0].label
    ]
    fits, shown = iter(in_parallel(calls)), []
    for label, methods, rule in requests:
        found = [next(fits) for _ in methods]
        orders = compare_orders(found) if rule else []
        best = chosen_order(orders, rule) if orders else 0
        fit = found[best]
        forecast = fit.forecast(horizon, of) if horizon and label in forecasters else None
        tested = fit.status != "failed" and methods[best].model.has_variance
        tests = usual_tests(fit.residuals, fit.variance) if tested else {}
        shown.append(FittedModel(label, methods[best], fit, tests, forecast, rule, orders))
    return shown


def simulate(
    model: Annotated[str, _option("NAME", _MODEL_HELP)],
    length: Annotated[int, _option("N", "The number of points.", "--T")],
    param: Annotated[list[str] | None, _option("NAME=VALUE", "A parameter. Repeatable.")] = None,
    p: P = None,
    q: Q = None,
    k: Annotated[int | None, _option("N", "The Fourier order. Default: 0.", "--k")] = None,
    dist: Dist = None,
    mean: Mean = None,
    design: Annotated[
        str | None, _option("A,B,...", "Intercepts over equal segments, in place of omega.")
    ] = None,
    burn: Annotated[int | None, _option("N", "Points drawn first and discarded.")] = None,
    seed: Annotated[int | None, _option("N", "Default: a new one, which is shown.")] = None,
    out: Annotated[Path | None, _option("FILE", "A CSV file. Default: standard output.")] = None,
) -> None:
    """Draw a series from a model, and write it with its variances."""
    with plain_errors():
        from mcrep import files
        from mcrep.api import series as api
        from mcrep.cli.model_flags import assignments, named_model
        from mcrep.cli.series_file import print_series, write_series
        from mcrep.spec.loading.document import scalar

        flags = {"p": p, "q": q, "k": k, "dist": dist, "mean": mean}
        name, own = named_model(model)
        settings = {key: value for key, value in flags.items() if value is not None} | own
        levels = None if design is None else [scalar(level.strip()) for level in design.split(",")]
        params = assignments(
            "--param", (item for given in param or [] for item in given.split(","))
        )
        seed = secrets.randbelow(10**9) if seed is None else seed
        if out is not None:
            files.check_writable(out.parent)
        series = api.simulate(name, length, params, design=levels, burn=burn, seed=seed, **settings)
        if out is None:
            print_series(sys.stdout, series)
        else:
            write_series(out, series)
        tell(f"Drew {length:,} points with seed {seed}{f' and wrote {out}' if out else ''}.")
