"""How long the rest of a run will take, once that can be told."""

from collections import deque
from datetime import timedelta

_SHORTEST, _LONGEST = 6, 60  # seconds of pace; a recent one, as tables differ in theirs
_ENOUGH_STEPS, _ENOUGH_SHARE = 100, 0.1
_UNEVEN = 1.5  # the most that the pace of one half of that time may be to the other's


class TimeLeft:
    """Compiling and starting workers make the first results slow, so it awaits a steady pace."""

    def __init__(self) -> None:
        self._marks: deque[tuple[float, int]] = deque(maxlen=_LONGEST)

    def words(self, now: float, done: int, total: int) -> str:
        """Such as "0:03:20 left", or nothing."""
        if done and (not self._marks or now - self._marks[-1][0] >= 1):
            self._marks.append((now, done))
        marks = list(self._marks)
        while len(marks) > _SHORTEST:
            first, middle, last = marks[0], marks[len(marks) // 2], marks[-1]
            slower, faster = sorted((_pace(first, middle), _pace(middle, last)))
            enough = last[1] - first[1] >= min(_ENOUGH_STEPS, _ENOUGH_SHARE * total)
            if enough and 0 < faster <= _UNEVEN * slower:
                seconds = max(total - done, 0) / _pace(first, last)
                return f"{timedelta(seconds=round(seconds))} left"
            marks = marks[len(marks) // 4 :]
        return ""


def _pace(earlier: tuple[float, int], later: tuple[float, int]) -> float:
    return (later[1] - earlier[1]) / (later[0] - earlier[0])
