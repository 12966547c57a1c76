"""A study's first replication by itself, so that a mistake shows before the long run."""

from dataclasses import replace

from mcrep.analysis.columns import Columns
from mcrep.analysis.summary import Summary, summarise
from mcrep.errors import InputError
from mcrep.plugins.calls import UserProcess
from mcrep.running.plan import Plan
from mcrep.running.runner import Runner
from mcrep.running.study import Study
from mcrep.spec.cells.cell import Cell

_BEFORE_GIVING_UP = 20


def users_cells(study: Study) -> set[Cell]:
    return {c for c in study.cells if c.open_ended or isinstance(c.process, UserProcess)}


def trial(study: Study, cells: set[Cell], runner: Runner) -> tuple[Summary, int]:
    """What these cells give, and the number of fits computed. It raises what a run would."""
    entries, computed = [entry for entry in study.entries if entry.cell in cells], 0
    if any(cell.open_ended for cell in cells):  # it need not give what one of ours supplies
        entries += {e.name: e for e in study.entries if e.cell not in cells}.values()

    def attempt(count: int) -> Summary:
        nonlocal computed
        small = replace(study, entries=entries, replications=count)
        computed += runner.compute(plan := Plan(small))
        return summarise(Columns(small, plan, runner.store))

    try:
        summary = attempt(1)
    except InputError:  # one replication may just have been unlucky
        summary = attempt(min(_BEFORE_GIVING_UP, study.replications))
    return summary, computed
