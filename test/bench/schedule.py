"""How often each contender runs, and in what order."""

from collections.abc import Callable, Sequence

MOST_RUNS = 9
FEWEST_RUNS = 3
# Seconds. Without these two bounds, a run of the whole benchmark would take hours.
REPEAT_FOR = 1.0
ONCE_ABOVE = 5.0

# Runs once, and returns the seconds that took, or None if it should not run again.
Contender = Callable[[], float | None]


def wants_another(durations: Sequence[float]) -> bool:
    if len(durations) >= MOST_RUNS or (durations and durations[0] > ONCE_ABOVE):
        return False
    return len(durations) < FEWEST_RUNS or sum(durations) < REPEAT_FOR


def interleave(contenders: Sequence[Contender]) -> None:
    """Runs them in turns, so that a drift of the machine's speed falls on all alike."""
    waiting: list[tuple[Contender, list[float]]] = [(contender, []) for contender in contenders]
    while waiting:
        contender, durations = waiting.pop(0)
        if (seconds := contender()) is not None and wants_another([*durations, seconds]):
            waiting.append((contender, [*durations, seconds]))
