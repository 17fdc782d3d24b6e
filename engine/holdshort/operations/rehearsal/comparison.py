"""Several subjects on the same draws, so that their differences are not lost in the noise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from holdshort.errors import InputError
from holdshort.instance import instance_of
from holdshort.operations.rehearsal.noise import Noise
from holdshort.operations.rehearsal.rehearsing import Draws, rehearse_all
from holdshort.operations.rehearsal.result import Rehearsal
from holdshort.operations.rehearsal.statistics import Estimate
from holdshort.operations.rehearsal.subjects import Ordered, Subject, issued_on, ordered
from holdshort.operations.rehearsal.weather import on_a_clear_day
from holdshort.scenario import Scenario
from holdshort.scenario.problems import quoted
from holdshort.studies.practice import BASELINES, todays_practice

PRACTICE, CLEAR_DAY = BASELINES["practice"].label, "Clear day"
_MEANS = ["holding_minutes", "unused_slots", "cancellations"]
_MELTED = 0.5  # a saving has melted once less than this share of it is left


@dataclass(frozen=True, eq=False)
class Comparison:
    """The clear day is the schedule with no weather and no initiatives."""

    rehearsals: dict[str, Rehearsal] = field(repr=False)
    notes: tuple[str, ...] = ()

    def difference(self, subject: str, against: str) -> Estimate:
        """By how much the subject costs more, run by run."""
        return self.rehearsals[subject].estimate(self._costs(subject) - self._costs(against))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each subject: its cost, and the means of some other figures."""
        rows = []
        for label, one in self.rehearsals.items():
            spread = one.spread.set_index("figure")
            over = self.difference(label, CLEAR_DAY).mean if CLEAR_DAY in self.rehearsals else np.nan
            cost = spread.drop(columns="median").loc["cost"].to_dict()
            rows.append({"subject": label, **cost, "over_clear_day": over, **spread["mean"][_MEANS]})
        return pd.DataFrame(rows)

    @cached_property
    def differences(self) -> pd.DataFrame:
        """A row for each pair. `share_cheaper` is that of the runs in which the subject costs less."""
        rows = []
        for subject, against in combinations(self.rehearsals, 2):
            planned = self.rehearsals[subject].planned_cost - self.rehearsals[against].planned_cost
            each = pd.Series(self._costs(subject) - self._costs(against)).dropna()
            rows.append((subject, against, planned, *self.difference(subject, against), (each < 0).mean()))
        return pd.DataFrame(
            rows, columns=["subject", "against", "planned", *Estimate._fields, "share_cheaper"]
        )

    @property
    def sentences(self) -> list[str]:
        if any(one.runs.empty for one in self.rehearsals.values()):
            return ["No run was flown."]
        labels = [label for label in self.rehearsals if label not in (PRACTICE, CLEAR_DAY)]
        pairs = [(label, PRACTICE) for label in labels if PRACTICE in self.rehearsals]
        found = [self._verdict(*pair) for pair in (*pairs, *combinations(labels, 2))]
        if CLEAR_DAY in self.rehearsals and not np.isnan((clear := self.rehearsals[CLEAR_DAY]).cost):
            found.append(
                f"A clear day with no initiatives costs {clear.planned_cost:,.0f} with no noise, "
                f"and {clear.cost:,.0f} with the same noise."
            )
        return found

    def _costs(self, label: str) -> np.ndarray:
        return self.rehearsals[label].runs["cost"].to_numpy()

    def _verdict(self, subject: str, against: str) -> str:
        planned = self.rehearsals[against].planned_cost - self.rehearsals[subject].planned_cost
        if planned < 0 or (not planned > 0 and self.difference(subject, against).mean > 0):
            subject, against, planned = against, subject, -planned
        saving, pair = self.difference(against, subject), f"{subject} against {against}"
        if np.isnan(saving.mean):
            return f"{pair}: no run gave both a plan."
        loss = self.difference(subject, against)
        found = f"saves {saving.in_words}" if saving.mean >= 0 else f"loses {loss.in_words}"
        if not planned > 0:
            return f"{pair}: in rehearsal it {found}."
        said = f"{pair}: it saves {planned:,.0f} on paper, and {found} in rehearsal."
        if np.isnan(saving.low):
            return f"{said} One draw is too few to judge by."
        if saving.high < 0:
            return f"{said} The saving melts under noise, and turns into a loss."
        if saving.low <= 0:
            return f"{said} The saving melts under noise: what is left cannot be told from none."
        share = saving.mean / planned
        if share < _MELTED:
            return f"{said} Most of the saving melts under noise: {share:.0%} of it is left."
        return f"{said} The saving holds" + (f": {share:.0%} of it is left." if share < 0.995 else ".")


def compare_rehearsals(
    scenario: Scenario,
    subjects: Mapping[str, Subject],
    *,
    practice: bool = True,
    clear_day: bool = True,
    runs: int = 100,
    noise: Noise | None = None,
    seed: int = 0,
    keep: int = 0,
    airlines: bool = False,
    workers: int | None = 1,
    cluster: str | None = None,
    on_run: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Rehearse several plans or lists of initiatives with the same random errors, and compare their costs.

    Parameters
    ----------
    scenario
        The day to fly.
    subjects
        What to rehearse, by the name to show. Each is a `subject` as in `rehearse`.
    practice
        Whether to rehearse today's practice too.
    clear_day
        Whether to rehearse a clear day with no initiatives too, which shows what the noise alone costs.
    runs, noise, seed, keep, airlines, workers, cluster, on_run, stop
        As in `rehearse`.

    Returns
    -------
    Comparison
        The `rehearsals` by name, a `table` with a row for each, and the `differences` between each pair.
    """
    draws = Draws(runs, noise or Noise(), seed, keep, workers, cluster, on_run, stop)
    if taken := sorted({PRACTICE, CLEAR_DAY} & subjects.keys()):
        raise InputError(f"The name {quoted(taken[0])} is kept for the comparison's own row. Choose another.")
    everyone = {label: ordered(scenario, subject, airlines) for label, subject in subjects.items()}
    notes = []
    if practice and (result := todays_practice(scenario)).plan is not None:
        everyone[PRACTICE] = ordered(scenario, result)
    elif practice:
        notes.append(f"{PRACTICE} has no plan, so it is left out. {result.message}".strip())
    if clear_day:
        everyone[CLEAR_DAY] = replace(issued_on(on_a_clear_day(instance_of(scenario)), ()), has_storm=False)
    if not everyone:
        raise InputError("There is nothing to compare. Give a plan or some initiatives.")
    found = compared(scenario, everyone, draws)
    return replace(found, notes=(*notes, *found.notes))


def compared(scenario: Scenario, everyone: Mapping[str, Ordered], draws: Draws) -> Comparison:
    notes = []
    rehearsals = dict(zip(everyone, rehearse_all(scenario, list(everyone.values()), draws), strict=True))
    shared = set.intersection(*(set(one.notes) for one in rehearsals.values()))
    for label, one in rehearsals.items():
        notes += [note if note in shared else f"{label}: {note}" for note in one.notes]
    return Comparison(rehearsals, tuple(dict.fromkeys(notes)))
