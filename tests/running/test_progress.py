import sys
from types import SimpleNamespace

from mcrep.api.notebook import notebook_progress
from mcrep.running.time_left import TimeLeft


def test_no_time_is_given_until_the_pace_is_steady():
    """Twenty seconds of compiling give four results, and then come 100 a second."""
    time_left, said = TimeLeft(), {}
    for now in range(1, 61):
        done = now // 5 if now <= 20 else 4 + 100 * (now - 20)
        if words := time_left.words(now, done, 10_004):
            minutes, seconds = words.removesuffix(" left").split(":")[1:]
            said[now] = (60 * int(minutes) + int(seconds)) / (120 - now)
    assert 20 < min(said) <= 30
    assert list(said) == list(range(min(said), 61))
    assert all(0.99 < ratio < 1.3 for ratio in said.values())


def test_a_notebook_gets_a_bar_that_goes_at_the_end(monkeypatch):
    seen = []

    def display(shown, **_):
        seen.append(shown)
        return SimpleNamespace(update=display)

    shell = SimpleNamespace(kernel=None)
    ipython = SimpleNamespace(get_ipython=lambda: shell, display=SimpleNamespace(display=display))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    with notebook_progress("a<b") as progress:
        progress(3, 2000)
    assert [shown["text/plain"] for shown in seen] == ["a<b: 3 of 2,000", ""]
    assert "a&lt;b" in seen[0]["text/html"]

    del shell.kernel  # IPython in a terminal
    with notebook_progress("a") as progress:
        progress(3, 2000)
    assert len(seen) == 2
