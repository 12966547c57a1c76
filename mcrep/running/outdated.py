"""Which stored tasks no run of this mcrep can use again."""

import json
from collections.abc import Iterable
from typing import Any

import scipy
from numpy.lib import NumpyVersion

from mcrep.cache.keys import digest, draws_fingerprint
from mcrep.cache.store import Task
from mcrep.diagnostics import named
from mcrep.estimation.likelihood.procedure import OF_SCIPY
from mcrep.models.catalogue import MODELS
from mcrep.models.designs import rounding_matters
from mcrep.plugins.library import Plugins
from mcrep.plugins.revisions import current_revisions, split_key
from mcrep.running.steps import revisions


def outdated(tasks: Iterable[Task], plugins: Plugins) -> list[Task]:
    """Those of earlier numerics, or of other versions of the given plugins' functions.

    What a later mcrep or SciPy stored, and the code of other plugins, is not ours to judge.
    """
    described = {task: json.loads(task.description) for task in tasks}
    steps = {digest(found["step"]): found["step"] for found in described.values()}

    current = current_revisions()

    def old_code(kind: str, part: dict[str, Any]) -> bool:
        if kind not in part:
            return False
        code, stored = split_key(part["code"])
        if function := plugins.find(kind, part[kind]):
            ours, followed = split_key(function.digest)
            if ours != code:
                return True
            stored = dict.fromkeys(followed, 0) | stored  # mcrep 0.1.0 noted none
        return any(revision < current.get(name, 0) for name, revision in stored.items())

    def old_series(series: dict[str, Any]) -> bool:
        family = MODELS.get(series.get("model", ""))
        return (
            series["draws"] != draws_fingerprint()
            or (family is not None and series["revision"] < family.revision)
            or old_code("generator", series)
        )

    def old_step(step: dict[str, Any], task: dict[str, Any]) -> bool:
        family = MODELS.get(step.get("model", ""))
        needs = (steps[key] for key in (*step.get("after", ()), step.get("of")) if key in steps)
        return (
            (family is not None and step["revision"] < revisions(family))
            or ("diagnostic" in step and step["revision"] < named.REVISION)
            or old_code("estimator", step)
            or (step.get("search") in OF_SCIPY and _old_scipy(task.get("scipy")))
            or _broke_early(step, task)
            or any(old_step(need, task) for need in needs)
        )

    return [
        t
        for t, found in described.items()
        if old_series(found["series"]) or old_step(found["step"], found)
    ]


def _old_scipy(version: str | None) -> bool:
    """Earlier releases of mcrep noted none."""
    return version is None or NumpyVersion(version) < scipy.__version__


def _broke_early(step: dict[str, Any], task: dict[str, Any]) -> bool:
    breaks, length = step.get("breaks", ()), task["series"].get("T")
    return "exact_breaks" not in task and rounding_matters(breaks, length)
