from holdshort.instance import instance_of
from holdshort.plan.words import zulu
from tests.support.plans import by_hand


def test_one_early_flight_does_not_put_the_rest_on_the_next_day():
    flights = [(f"A{period}", "", "AAA", "BBB", period, period + 3) for period in (0, 144, 150)]
    instance = instance_of(by_hand(flights))
    times = [zulu(instance, period) for period in (0, 144, 216)]
    assert times == ["12:00Z (-1 day)", "12:00Z", "00:00Z (+1 day)"]
