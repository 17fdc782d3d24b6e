import pandas as pd
import pytest

from holdshort import InputError, solve
from holdshort.airspace.globe.sphere import great_circle_nm
from holdshort.files.reading.inputs import InputFile
from holdshort.importers.schedules.flights import import_flights
from holdshort.importers.schedules.legs import Cut

EUROPE = """\
Callsign;ADEP;ADES;STD;STA;Reg
XAA1;EGLL;EDDF;18.07.2026 06:30;18.07.2026 07:50;G-XMPA
XAA2;EDDF;LHR;18.07.2026 08:50;18.07.2026 10:15;G-XMPA
XBB1;LEMD;LOWW;18.07.2026 07:00;18.07.2026 09:40;
"""
PACIFIC = """\
flight,from,to,departure
XP1,NAN,APW,2026-07-18T01:00Z
XP2,TBU,SUV,2026-07-18T01:00Z
XP3,WLS,NAN,2026-07-18T02:00Z
"""


def imported(text, **options):
    return import_flights(InputFile.of_bytes("mine.csv", text.encode()), **options)


def times(result):
    return [
        f"{row.departure:%d %H:%M} {row.arrival:%d %H:%M}" for row in result.scenario.flights.itertuples()
    ]


@pytest.mark.parametrize("text", [EUROPE, PACIFIC], ids=["Europe", "across 180°"])
def test_a_flights_table_alone_gives_a_scenario_with_direct_routes_through_sectors(text):
    plan = solve(imported(text).scenario, "rbs").plan
    instance, network = plan.instance, plan.instance.network
    ends = [
        (network.lat[end], network.lon[end])
        for end in (instance.flights.origin, instance.flights.destination)
    ]
    assert plan.cost == 0 and plan.trajectories.query("sector != ''")["flight"].nunique() == 3
    assert network.length_nm[plan.step_link].sum() < 1.3 * great_circle_nm(*ends[0], *ends[1]).sum()


def test_one_airport_under_both_of_its_codes_is_one_airport():
    flights = imported(EUROPE, sectors=()).scenario.flights.set_index("flight")
    assert flights.loc["XAA1", "origin"] == flights.loc["XAA2", "destination"] == "LHR"
    assert flights["carrier"].tolist() == ["XAA", "XBB", "XAA"]


def test_local_times_of_day_with_a_date_column():
    text = (
        "Date,Airline,Flight No,From,To,STD (local),STA (local)\n18 Jul 2026,XA,7,JFK,LHR,9:30 PM,09:20+1\n"
    )
    result = imported(text, sectors=())
    assert times(result) == ["19 01:30 19 08:20"] and result.scenario.flights["flight"][0] == "XA7"
    assert times(imported(text, sectors=(), local_times=False)) == ["18 21:30 19 09:20"]


def test_a_time_with_an_offset_is_never_taken_as_local():
    text = "origin,destination,departure,arrival\nJFK,LHR,2026-07-18T21:30-04:00,2026-07-19 09:20\n"
    assert times(imported(text, sectors=(), local_times=True)) == ["19 01:30 19 08:20"]


def test_columns_can_be_corrected_and_airports_supplied():
    text = "Von,Nach,Abflug\nHOME,FRA,0630\n"
    columns = {"origin": "Von", "destination": "Nach", "departure": "Abflug"}
    with pytest.raises(InputError, match=r'no column was recognised as origin .* It has "Von"'):
        imported(text)
    with pytest.raises(InputError, match='row 2: origin "HOME" is not a known airport'):
        imported(text, columns=columns)
    airports = InputFile.of_bytes("airports.csv", b"code,latitude,longitude,AAR\nhome,57.53,8.56,12\n")
    with pytest.raises(InputError, match="times of day with no date"):
        imported(text, columns=columns, airports=airports)
    result = imported(text, columns=columns, airports=airports, date="2026-07-18", sectors=())
    assert times(result) == ["18 06:30 18 07:50"]  # 450 nm due south
    assert result.scenario.airports.set_index("airport").loc["HOME", "arrival_rate"] == 12


def test_day_and_month_are_asked_for():
    text = EUROPE.replace("18.07", "08.07")
    with pytest.raises(InputError, match=r"row 2: departure .* day first or month first"):
        imported(text)
    assert imported(text, day_first=True, sectors=()).scenario.start == pd.Timestamp("2026-07-08T06:00Z")


def test_a_day_is_picked_from_a_week():
    text = PACIFIC + "XP1,NAN,APW,2026-07-24T01:00Z\n"
    with pytest.raises(InputError, match="holds 2026-07-18, 2026-07-24"):
        imported(text)
    assert len(imported(text, date="2026-07-24", sectors=()).scenario.flights) == 1


def test_a_region_may_span_the_180th_meridian():
    result = imported(PACIFIC, cut=Cut(region=(177, -19, -175, -10), both_ends=True), sectors=())
    assert result.scenario.flights["flight"].tolist() == ["XP3"]


def test_dates_with_no_times_are_not_taken_for_midnight():
    with pytest.raises(InputError, match="held only dates"):
        imported("origin,destination,departure\nJFK,LHR,2026-07-18\nLHR,JFK,2026-07-18\n")
