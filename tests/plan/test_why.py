"""Each sentence is parsed, and each claim in it is judged by the oracle from the plan's tables."""

import re
from collections import Counter

import pytest

import holdshort
from holdshort.plan.reasons.why import reasons
from holdshort.plan.statistics.causes import cost_by_obstacle
from holdshort.scenario import Front
from tests.support.oracle import Model
from tests.support.plans import by_hand, legs_of, link_table, load_from, optimal_plan
from tests.support.tiny import PERIOD, at, tiny_scenario

OBSTACLE = re.compile(
    r": (?:on its usual route, |for its later leg (?P<leg>\w+), )?(?P<label>[^:]+) (?:is|are) "
    r"(?P<state>full|closed) at (?P<time>\d\d:\d\d)Z$"
)


def period(time):
    return ((int(time[:2]) - 12) * 60 + int(time[3:])) // PERIOD


def is_named(model, label, kind, name):
    if kind == "envelope":
        return label == f"{model.scenario.envelopes[name].airport} runways"
    if kind == "links":
        return label.startswith("link") and set(re.findall(r"\w+>\w+", label)) <= set(name.split())
    return label == (f"sector {name}" if kind == "sector" else f"{name} {kind}")


class Judge:
    def __init__(self, scenario, plan, outcome):
        self.model, self.outcome = Model(scenario), outcome
        self.legs = legs_of(self.model, plan, outcome)
        self.rotation = {name: rotation for rotation in self.model.rotations() for name in rotation}

    def inbound(self, name):
        rotation = self.rotation[name]
        return next(filter(None, (self.legs[leg] for leg in rotation[: rotation.index(name)][::-1])), None)

    def ready(self, name):
        model, rotation, inbound = self.model, self.rotation[name], self.inbound(name)
        turned = inbound.landing + model.turn(rotation[rotation.index(name) - 1], name) if inbound else 0
        return max(turned, model.departure(name))

    def stands_at(self, name):
        flights, inbound = self.model.flights, self.inbound(name)
        return (
            flights[inbound.flight]["destination"] if inbound else flights[self.rotation[name][0]]["origin"]
        )

    def usual(self, name, takeoffs):
        """What it would use on its usual route at full speed, for each of these take-offs."""
        model, (route,) = self.model, self.model.usual_routes(name)
        block = model.on_time(name) - model.departure(name)
        return [
            leg.uses
            for leg in model.legs(name)
            if tuple(step[0] for step in leg.steps) == route
            and leg.landing - leg.takeoff == block
            and leg.takeoff in takeoffs
        ]

    def blocked(self, name, uses):
        others = load_from(leg for other, leg in self.legs.items() if other != name)
        return [cell for cell, amount in uses if not self.model.fits([(cell, amount)], others, self.outcome)]

    def obstacle(self, sentence, name, ways):
        """The sentence names a cell that blocks one of these ways, or rightly says that none does."""
        cells = [cell for uses in ways for cell in self.blocked(name, uses)]
        if ", though " in sentence:
            assert ways and not cells
            return
        claim = OBSTACLE.search(sentence)
        named = [
            cell
            for cell in cells
            if cell[2] == period(claim["time"]) and is_named(self.model, claim["label"], *cell[:2])
        ]
        assert any(
            (self.model.value(*cell, self.outcome) == 0) == (claim["state"] == "closed") for cell in named
        )

    def judge(self, name, reason):
        """Returns the kind of each sentence."""
        model, leg, ready, inbound = self.model, self.legs[name], self.ready(name), self.inbound(name)
        if claim := re.search(r"lands as (\w+) at (\d\d:\d\d)Z", reason):
            assert (claim[1], period(claim[2])) == (inbound.flight, inbound.landing)
        if leg is None:
            return [self.cancellation(name, reason.removesuffix("."))]
        minutes = sum(map(int, re.findall(r"(\d+) min", reason)))
        assert minutes == (leg.landing - model.on_time(name)) * PERIOD
        assert ("Rerouted" in reason) == (
            tuple(step[0] for step in leg.steps) not in model.usual_routes(name)
        )
        sentences = reason.removesuffix(".").split(". ") if reason else []
        for sentence in sentences:
            if sentence.startswith("Waits"):
                assert f"Waits {(ready - model.departure(name)) * PERIOD} min" in sentence
            elif sentence.startswith("Held"):
                assert f"Held {(leg.takeoff - ready) * PERIOD} min" in sentence
                shifts = range(1, leg.takeoff - ready + 1)
                self.obstacle(
                    sentence, name, [[((*c[:2], c[2] - s), n) for c, n in leg.uses] for s in shifts]
                )
            else:
                self.obstacle(sentence, name, self.usual(name, [leg.takeoff]))
        return [re.match(r"\w+", sentence)[0] for sentence in sentences]

    def cancellation(self, name, sentence):
        model, ready, rotation = self.model, self.ready(name), self.rotation[name]
        assert sentence.startswith("Cancelled")
        if claim := re.search(r"stays at (\w+), because (\w+) is cancelled", sentence):
            assert claim[1] == self.stands_at(name) == model.flights[claim[2]]["origin"]
            assert claim[1] != model.flights[name]["origin"]
            assert claim[2] in rotation[: rotation.index(name)] and self.legs[claim[2]] is None
            return "stranded"
        ways = self.usual(name, range(ready, 99))
        if "too late" in sentence:
            assert not ways
            return "too late"
        if "no more than waiting" in sentence:
            assert min(leg.cost for leg in model.legs(name) if leg.uses == ways[0]) >= model.cancel_cost(name)
            return "cheaper"
        if claim := re.search(r"keeps its aircraft at (\w+) for (\w+)", sentence):
            assert claim[1] == self.stands_at(name) == model.flights[claim[2]]["origin"]
            assert claim[2] in rotation[rotation.index(name) :] and self.legs[claim[2]]
            if obstacle := OBSTACLE.search(sentence):
                name = obstacle["leg"] or name
                self.obstacle(sentence, name, self.usual(name, range(self.ready(name), 99)))
            return "keeps"
        self.obstacle(sentence, name, ways)
        assert ("no slot" in sentence) == all(self.blocked(name, uses) for uses in ways)
        return "no slot" if "no slot" in sentence else "Cancelled"


def test_each_why_is_true_of_its_plan():
    kinds = Counter()
    for seed in range(24):
        switches = {"cancellations": True, "exempt": False, "parallel_links": False}
        small = tiny_scenario(seed, flights=3 if seed % 4 == 0 else 6, forecast=seed % 4 == 0, **switches)
        crowded = tiny_scenario(seed, flights=12, **switches)
        rationed = holdshort.solve(crowded, "rbs", options={"detours": seed % 2 == 1}).plan
        for scenario, plan in [(small, optimal_plan(small)), (crowded, rationed)]:
            for number, outcome in enumerate(plan.instance.forecast.outcomes):
                judge, texts = Judge(scenario, plan, outcome), dict(reasons(plan, number).to_numpy())
                for name in judge.legs:
                    kinds.update(judge.judge(name, texts.get(name, "")))
    assert set(kinds) >= {"Waits", "Held", "Rerouted", "Slowed", "Cancelled", "stranded", "no slot", "keeps"}


def why(scenario):
    return dict(reasons(optimal_plan(scenario)).to_numpy())


def test_it_names_the_program_that_sets_the_limit_and_the_late_inbound_flight():
    flights = [("A1", "N1", "AAA", "HUB", 0, 2), ("A2", "N1", "HUB", "AAA", 3, 5)]
    rows = [("arrivals", "HUB", 0, 4, 0, "Ground stop"), ("arrivals", "HUB", 0, 9, 6, "Low cloud")]
    assert why(by_hand(flights, rows)) == {
        "A1": "Held 20 min on the ground: HUB arrivals are closed at 12:20Z (Ground stop).",
        "A2": "Waits 20 min for its aircraft, which lands as A1 at 12:40Z.",
    }


def test_a_late_aircraft_passes_its_cost_on_to_what_delayed_it():
    flights = [("A1", "N1", "AAA", "HUB", 0, 2), ("A2", "N1", "HUB", "AAA", 3, 5)]
    plan = optimal_plan(by_hand(flights, [("arrivals", "HUB", 0, 4, 0), ("departures", "HUB", 5, 6, 0)]))
    costs, number = cost_by_obstacle(plan), plan.instance.resources.number
    assert (costs[number["arrivals", "HUB"]], costs[number["departures", "HUB"]], plan.cost) == (40, 10, 50)


def test_a_row_that_raises_capacity_is_not_blamed():
    flights = [(name, "", "AAA", "HUB", 0, 2) for name in ("A1", "A2", "A3")]
    reason = why(by_hand(flights, [("arrivals", "HUB", 0, 9, 12, "Third runway")], {"HUB": 6}))
    assert list(reason.values()) == ["Held 10 min on the ground: HUB arrivals are full at 12:20Z."]


def test_a_cancellation_that_is_cheaper_than_waiting():
    flights = [("A1", "N1", "AAA", "HUB", 0, 2), ("A2", "N1", "HUB", "AAA", 3, 5, {"cancel_cost": 15})]
    reason = why(by_hand(flights, [("arrivals", "HUB", 0, 4, 0)]))["A2"]
    assert reason == "Cancelled, which costs no more than waiting: its aircraft lands as A1 at 12:40Z."


@pytest.mark.parametrize("detours", [False, True])
def test_it_names_the_front_and_the_flights_own_link(detours):
    front = Front(name="Squall", line=((-99, 39.5), (-99, 40.5)), width_nm=5, start=at(0), until=at(9))
    scenario = by_hand([("A1", "", "AAA", "BBB", 0, 2)])
    links = link_table(
        *((*ends, "", 20, None) for ends in [("AAA", "BBB"), ("BBB", "AAA"), ("AAA", "P"), ("P", "BBB")])
    )
    waypoints = scenario.waypoints.reindex([0]).assign(waypoint="P", lat=44.0, lon=-99.0)
    scenario = scenario.replace(links=links, waypoints=waypoints, fronts=(front,))
    (reason,) = reasons(holdshort.solve(scenario, "rbs", options={"detours": detours}).plan)["reason"]
    assert reason.startswith("Rerouted (20 min longer)" if detours else "Held 90 min")
    assert reason.endswith("link AAA>BBB is closed at 12:00Z (Squall).")
