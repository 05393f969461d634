"""Says how far a run of shots has come, and how long the rest will take."""

import time
from collections.abc import Callable

from ..compiler.pipeline import Progress

_SECONDS_BETWEEN = 0.5  # two announcements
_SECONDS_TO_JUDGE = 2  # the pace


class Countdown:
    """Call it with the number of shots that are done.

    The pace is taken from the first shot on, as what comes before that is done only once.
    """

    def __init__(self, shots: int, announce: Progress, clock: Callable[[], float] = time.monotonic) -> None:
        self._shots = shots
        self._announce = announce
        self._clock = clock
        self._first: tuple[int, float] | None = None
        self._announced = -float("inf")

    def __call__(self, done: int) -> None:
        now = self._clock()
        if done and self._first is None:
            self._first = done, now
        if now - self._announced < _SECONDS_BETWEEN:
            return
        self._announced = now
        self._announce(f"sample: {done:,} of {self._shots:,} shots{self._time_left(done, now)}")

    def _time_left(self, done: int, now: float) -> str:
        first, start = self._first or (done, now)
        if done == first or now - start < _SECONDS_TO_JUDGE:
            return ""
        return f", about {_duration((self._shots - done) * (now - start) / (done - first))} left"


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
