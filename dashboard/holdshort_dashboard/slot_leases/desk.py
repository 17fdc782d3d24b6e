"""A tab's holdings and leases. It makes no Streamlit calls."""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import pandas as pd

from holdshort.leases import DEFAULT, TIME_LIMIT, Leases, LeaseTerms, sample_holdings, under_terms
from holdshort_dashboard.state import Topic, Workspace
from holdshort_dashboard.work.job import Job

MOST_EARLIER = 8
METHOD_LABELS = {
    "whole": "Whole integer program",
    "exchange": "Exchange search",
    **{f"sequential-{number}": f"Sequential algorithm {number}" for number in (1, 2)},
    **{f"round-robin-{rule}": f"Round-robin, rule {rule}" for rule in (1, 2, 3, 4)},
}


def method_label(method: str) -> str:
    return METHOD_LABELS.get(method, "Class draft")


@dataclass(frozen=True, eq=False)
class Holdings:
    """`values` are the slot values that the user typed, by hour. They replace those of the `table`."""

    table: pd.DataFrame
    name: str
    notes: tuple[str, ...] = ()
    values: dict[int, float] = field(default_factory=dict)
    is_edited: bool = False

    @property
    def valued(self) -> pd.DataFrame:
        """The table with the typed values in it."""
        return under_terms(self.table, LeaseTerms(values=self.values)) if self.values else self.table

    @property
    def title(self) -> str:
        return f"{self.name}, edited" if self.is_edited else self.name


@dataclass(frozen=True, eq=False)
class Question:
    """What some leases were asked for, to tell when they no longer hold."""

    holdings: pd.DataFrame
    terms: LeaseTerms

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Question) and self.terms == other.terms and self.holdings.equals(other.holdings)
        )

    def with_weights_of(self, other: "Question") -> "Question":
        weights = {"hourly_weight": other.terms.hourly_weight, "day_weight": other.terms.day_weight}
        return Question(self.holdings, replace(self.terms, **weights))  # type: ignore[arg-type]


class Answers(NamedTuple):
    """Some sets of leases for one question."""

    question: Question
    leases: tuple[Leases, ...]


HOLDINGS = Topic("holdings", tuple[Holdings, ...], "Your holdings")  # the open ones, then those before them
SHARED = Topic("leases", Answers, "The leases")  # one for each method tried, the one shown last
FRONTIER = Topic("lease frontier", Answers, "The frontier of leases")


@cache
def made_up_holdings() -> Holdings:
    return Holdings(sample_holdings(), "A made-up airport")


@dataclass
class Desk:
    """The page's view of the workspace, with the terms that its fields now hold."""

    work: Workspace
    terms: LeaseTerms = field(default_factory=LeaseTerms)
    method: str = DEFAULT
    time_limit: float = TIME_LIMIT

    @property
    def holdings(self) -> Holdings:
        return (self.work.recall(HOLDINGS) or [made_up_holdings()])[0]

    @property
    def earlier(self) -> tuple[Holdings, ...]:
        """The holdings that others have replaced, the latest first."""
        return (self.work.recall(HOLDINGS) or ())[1:]

    @property
    def question(self) -> Question:
        return Question(self.holdings.valued, self.terms)

    @property
    def shared(self) -> Answers | None:
        return self.work.recall(SHARED)

    @property
    def leases(self) -> Leases | None:
        return self.shared.leases[-1] if self.shared else None

    def edit(self, table: pd.DataFrame, values: dict[int, float]) -> None:
        edited = replace(self.holdings, table=table, values=values, is_edited=True)
        self.work.keep(HOLDINGS, (edited, *self.earlier))

    def open(self, holdings: Holdings) -> None:
        """Beyond the limit, unedited holdings give way first, since they can be opened again."""
        earlier = [
            one
            for one in (self.holdings, *self.earlier)
            if one.title != holdings.title or not one.valued.equals(holdings.valued)
        ]
        kept = sorted(earlier, key=lambda one: not one.is_edited)[:MOST_EARLIER]
        self.work.keep(HOLDINGS, (holdings, *(one for one in earlier if one in kept)))

    def show(self, leases: Leases, question: Question) -> None:
        tried = self.shared.leases if self.shared and self.shared.question == question else ()
        others = {one.method: one for one in (*tried, *leases.heuristics.values())}
        others.pop(leases.method, None)
        self.work.keep(SHARED, Answers(question, (*others.values(), leases)))


def start_sharing(desk: Desk) -> None:
    question = desk.question

    def record(job: Job) -> None:
        if job.value is not None:
            desk.show(job.value, question)

    desk.work.start(
        "leases",
        "holdshort.leases:share_leases",
        title="Sharing out the leases",
        args=(question.holdings, desk.method),
        kwargs={"terms": question.terms, "time_limit": desk.time_limit},
        time_limit=desk.time_limit,
        on_end=record,
    )


def start_frontier(desk: Desk) -> None:
    question = desk.question

    def record(job: Job) -> None:
        if job.value is not None:
            desk.work.keep(FRONTIER, Answers(question, tuple(job.value)))

    desk.work.start(
        "lease_frontier",
        "holdshort.leases:lease_frontier",
        title="Tracing the frontier",
        args=(question.holdings,),
        kwargs={"terms": question.terms},
        on_end=record,
    )
