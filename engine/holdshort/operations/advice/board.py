"""The best drafts so far, and the trials by which others take their place."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from holdshort.errors import InputError
from holdshort.methods.run import MethodRun
from holdshort.operations.advice.drafts import Draft
from holdshort.operations.advice.goal import Goal
from holdshort.operations.day import Day, Trial

# Effort is counted in trials, never in seconds, so that advice does not depend on the machine.
_FLIGHTS_FLOWN = 2_400_000  # in all the trials together
_FEWEST_TRIALS, _MOST_TRIALS = 180, 1_200


class Board:
    """It holds at most `most` drafts, each of which gained at least `least`, which is its `worth` so far."""

    def __init__(
        self, day: Day, goal: Goal, run: MethodRun, most: int, effort: float, airlines: bool
    ) -> None:
        self.day, self.goal, self.run, self.most, self.airlines = day, goal, run, most, airlines
        self.size = len(day.instance.flights) * day.instance.forecast.n_outcomes
        self.budget = effort * min(max(_FLIGHTS_FLOWN / max(self.size, 1), _FEWEST_TRIALS), _MOST_TRIALS)
        self.spent, self.trials, self.least = 0.0, 0, 0.0
        self.drafts: dict[str, Draft] = {}
        self.worth: dict[str, float] = {}
        self.initiative = lru_cache(maxsize=256)(lambda draft: draft.initiative(day))
        self._tried: set[tuple[Draft, ...]] = set()
        self.trial = self.without_any = self.fly([])
        self.score = goal.of(self.trial)

    @property
    def is_over(self) -> bool:
        return self.spent >= self.budget or self.run.is_over

    @property
    def price_of_entry(self) -> float:
        """What a new draft must gain."""
        return max(self.least, min(self.worth.values()) if len(self.drafts) >= self.most else 0)

    def fly(self, drafts: Iterable[Draft]) -> Trial:
        self.spent, self.trials = self.spent + 1, self.trials + 1
        return self.day.trial([self.initiative(draft) for draft in drafts], self.airlines)

    def offer(self, drafts: Sequence[Draft]) -> bool:
        """Take them if the day is better so. New ones push out the least valuable where there is no room."""
        offered = {draft.name: draft for draft in drafts}
        new, together = [name for name in offered if name not in self.drafts], self.drafts | offered
        weakest = sorted((name for name in self.drafts if name not in offered), key=self.worth.__getitem__)
        for name in (dropped := weakest[: max(len(together) - self.most, 0)]):
            del together[name]
        before = self.score
        if len(together) > self.most or not self._take(together):
            return False
        gain = before - self.score + sum(self.worth.pop(name) for name in dropped)
        for name in new or offered:
            self.worth[name] = self.worth.get(name, 0) + gain / len(new or offered)
        return True

    def weigh(self) -> None:
        """Measure each draft's worth, the least first, and drop any that no longer earns its place."""
        for name in sorted(self.drafts, key=self.worth.__getitem__):
            if self.run.is_over:
                return
            rest = {other: draft for other, draft in self.drafts.items() if other != name}
            trial = self.fly(rest.values())
            self.worth[name] = self.goal.of(trial) - self.score
            if self.is_spare(self.trial, trial):
                self.drafts, self.trial, self.score = rest, trial, self.goal.of(trial)
                del self.worth[name]

    def is_spare(self, trial: Trial, without: Trial) -> bool:
        """Whether the draft that the second trial lacks gains too little to be issued."""
        is_broken, score = self.goal.rank(trial)
        return self.goal.rank(without) < (is_broken, score + self.least)

    def report(self, stage: str) -> None:
        cost = self.trial.cost
        self.run.report(stage, cost if math.isfinite(cost) else None)

    def _take(self, drafts: dict[str, Draft]) -> bool:
        if drafts == self.drafts or (key := tuple(drafts.values())) in self._tried or self.run.is_over:
            return False
        self._tried.add(key)
        try:
            trial = self.fly(drafts.values())
        except InputError:  # such as a reroute that none of its flights can fly
            return False
        is_broken, score = self.goal.rank(self.trial)
        score -= self.least * (len(drafts) - len(self.drafts)) + self.day.instance.cost_rounding(score)
        if self.goal.rank(trial) >= (is_broken, score):
            return False
        self.drafts, self.trial, self.score = drafts, trial, self.goal.of(trial)
        return True
