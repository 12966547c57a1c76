"""Which stored tasks no run of this mcrep can use again."""

import json
from collections.abc import Iterable
from typing import Any

from mcrep.cache.keys import digest, draws_fingerprint
from mcrep.cache.store import Task
from mcrep.diagnostics import named
from mcrep.models.registry import MODELS
from mcrep.plugins.library import Plugins
from mcrep.running.steps import revisions


def outdated(tasks: Iterable[Task], plugins: Plugins) -> list[Task]:
    """Those of earlier numerics, or of other versions of the given plugins' functions.

    What a later mcrep stored, and what other plugins did, is not ours to judge.
    """
    described = {task: json.loads(task.description) for task in tasks}
    steps = {digest(found["step"]): found["step"] for found in described.values()}

    def edited(kind: str, part: dict[str, Any]) -> bool:
        function = plugins.find(kind, part[kind]) if kind in part else None
        return function is not None and function.digest != part["code"]

    def old_series(series: dict[str, Any]) -> bool:
        family = MODELS.get(series.get("model", ""))
        return (
            series["draws"] != draws_fingerprint()
            or (family is not None and series["revision"] < family.revision)
            or edited("generator", series)
        )

    def old_step(step: dict[str, Any]) -> bool:
        family = MODELS.get(step.get("model", ""))
        needs = (steps[key] for key in (*step.get("after", ()), step.get("of")) if key in steps)
        return (
            (family is not None and step["revision"] < revisions(family))
            or ("diagnostic" in step and step["revision"] < named.REVISION)
            or edited("estimator", step)
            or any(map(old_step, needs))
        )

    return [
        t
        for t, found in described.items()
        if old_series(found["series"]) or old_step(found["step"])
    ]
