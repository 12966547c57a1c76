"""Simulate and fit all that a study needs and the cache lacks."""

from dataclasses import replace
from typing import NamedTuple

from mcrep.errors import InputError
from mcrep.plugins.calls import UserProcess
from mcrep.running.plan import Plan
from mcrep.running.runner import Runner
from mcrep.spec.cells.cell import Cell
from mcrep.spec.study import Study
from mcrep.study.columns import Columns
from mcrep.study.precision import reach_target
from mcrep.study.results import Summary
from mcrep.study.summary import summarise

_BEFORE_GIVING_UP = 20


class Run(NamedTuple):
    columns: Columns  # of the table's cells
    with_baselines: Columns  # and of those that only its claims are set against
    computed: int  # the fits that the cache lacked


def run_study(study: Study, runner: Runner) -> Run:
    untried = users_cells(study) if study.replications > 1 else set()
    computed = pilot_run(study, untried, runner)[1] if untried else 0
    if study.target_mcse:
        plan, more = reach_target(study, study.target_mcse, runner)
    else:
        more = runner.compute(plan := Plan(study))
    columns = wider = Columns(study, plan, runner.store)
    if study.baselines:
        counts = {cell: placed.replications for cell, placed in plan.cells.items()}
        counts |= {entry.cell: max(counts.values()) for entry in study.baselines}
        more += runner.compute(plan := Plan(study.with_baselines, counts=counts))
        wider = Columns(study.with_baselines, plan, runner.store)
    return Run(columns, wider, computed + more)


def users_cells(study: Study) -> set[Cell]:
    return {c for c in study.cells if c.open_ended or isinstance(c.process, UserProcess)}


def pilot_run(study: Study, cells: set[Cell], runner: Runner) -> tuple[Summary, int]:
    """The first replication by itself, so that a mistake shows before the long run.

    Returns what these cells give, and the number of fits computed. It raises what a run would.
    """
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
