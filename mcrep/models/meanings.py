"""Whether a fitted parameter is the one that the dgp has under the same name."""

from collections.abc import Iterable, Mapping

from mcrep.models.composed import Composed
from mcrep.models.model import Model


def namesakes(
    dgp: Model, truth: Mapping[str, float], fitted: Model, fixed: Mapping[str, float]
) -> dict[str, tuple[str, str]]:
    """The names that both models use for different things, with what each means by them."""
    moving = isinstance(dgp, Composed) and dgp.intercept.moves(truth)
    found = {}
    for name in (name for name in truth if _has(fitted, name)):
        theirs = _meaning(dgp, name, truth, moving) if _has(dgp, name) else "a level of the design"
        # What is fixed shapes the meaning of the rest: an APARCH held at delta = 1 is no GARCH.
        ours = _meaning(fitted, name, {**truth, **fixed, name: truth[name]}, moving)
        if theirs != ours and not fitted.estimates(theirs):
            found[name] = theirs, ours
    return found


def _has(model: Model, name: str) -> bool:
    return name in model.index or name in model.detail_names


def _meaning(model: Model, name: str, values: Mapping[str, float], moving: bool) -> str:
    """`moving` says whether the dgp's intercept moves. If not, all its forms are one constant."""
    if not isinstance(model, Composed):
        return model.meaning(name)
    for part in (model.mean, model.distribution, model.scheme):
        if any(parameter.name == name for parameter in part.parameters):
            return part.meaning(name, values)
    if name[:-1] in model.switching:
        own = _of_regime(values, model.switching, name[-1])
        return f"{_of_the_variance(model, name[:-1], own, moving)}, in regime {name[-1]}"
    return _of_the_variance(model, name, _of_regime(values, model.switching, "1"), moving)


def _of_regime(values: Mapping[str, float], names: Iterable[str], j: str) -> Mapping[str, float]:
    return {**values, **{name: values[name + j] for name in names if name + j in values}}


def _of_the_variance(model: Composed, name: str, values: Mapping[str, float], moving: bool) -> str:
    volatility, intercept = model.volatility, model.intercept
    if any(p.name == name for p in (*volatility.memory, *volatility.terms, *volatility.shared)):
        return volatility.meaning(name, values)
    omega, form = volatility.meaning("omega", values), f", with {intercept.form}" * moving
    if any(level.name == name for level in intercept.levels):
        return omega + f", {intercept.stretch(name)}" * (not intercept.single_level) + form
    return f"{name} of {omega}{form}" if moving else f"{name} of a constant intercept"
