"""The fits of one real series, on several cores."""

import os
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import mcrep
from mcrep.running import backlog, runner
from mcrep.running.pools import parallel

SPEC = """\
data: {made: {file: made.csv, kind: returns}}
fit: {short: {model: garch}, waves: {model: garch, k: 1}, thin: {model: garch, dist: normal}}
table: {rows: parameter, columns: model, show: {beta: [estimate, std_error], q10: p_value}}
"""


def test_a_real_series_goes_out_step_by_step_and_gives_the_same_bytes(spec, monkeypatch):
    truth = {"omega": 0.1, "alpha": 0.1, "beta": 0.8, "nu": 6}
    returns = mcrep.simulate("garch", 600, truth, seed=1).returns
    np.savetxt("made.csv", returns, header="return", comments="")
    spec.write_text(SPEC)
    mcrep.run(spec, jobs=1, out="one", cache="one")

    events, take, finish = [], backlog.Backlog.take, backlog.Backlog.finish

    def taking(*arguments):
        if batch := take(*arguments):
            events.append(len(batch.todo[0]))
        return batch

    monkeypatch.setattr(backlog.Backlog, "take", taking)
    monkeypatch.setattr(backlog.Backlog, "finish", lambda *a: (events.append("back"), finish(*a)))
    monkeypatch.setattr(runner, "_TRY_SECONDS", 0)
    mcrep.run(spec, jobs=2, out="two", cache="two")
    assert events[:2] == [1, 1]  # two steps are out before either is back
    assert set(events) == {1, "back"}
    assert Path("two/study.csv").read_bytes() == Path("one/study.csv").read_bytes()


def test_quick_calls_stay_in_this_process(monkeypatch):
    monkeypatch.setattr(parallel, "_ALONE_SECONDS", 600)
    assert parallel.in_parallel([os.getpid] * 3, jobs=2) == [os.getpid()] * 3


def test_a_worker_helps_with_slow_calls_and_their_errors_come_back(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "_ALONE_SECONDS", 0)
    sign = tmp_path / "helped"

    def until_helped():
        while not sign.exists():
            time.sleep(0.02)
        sign.unlink()
        return os.getpid()

    found = parallel.in_parallel([until_helped, sign.touch, os.getpid], jobs=2)
    assert found[0] == os.getpid() != found[2]
    with pytest.raises(ValueError, match="'x'"):
        parallel.in_parallel([until_helped, sign.touch, partial(int, "x")], jobs=2)
