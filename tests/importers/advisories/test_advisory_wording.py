"""Wording that narrows or ends an advisory is honoured, or quoted in a warning. The texts are made up."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holdshort import import_advisories
from holdshort.importers import read_advisories
from tests.support.advisories import FAULTS, advisory, at, cancellation, program, reroute, stop

ALL_THREE = ("ZLA", "ZAB", "ZDV")


def stops(found):
    return [one for one in found.initiatives if one.kind == "ground_stop"]


def quotes(found, words):
    return any(" ".join(words.split()).rstrip(".") in warning for warning in found.warnings)


def test_the_comments_of_a_program_end_the_stop():
    found = import_advisories(FAULTS / "stop-ended-in-comments/advisories.txt")
    assert [one.cancelled for one in found.initiatives] == [at(15, 30), None]
    assert found.warnings == ()


def test_a_stop_for_one_airline_runs_beside_the_general_one():
    general, own = import_advisories(FAULTS / "one-airline-stop/advisories.txt").initiatives
    assert general.name != own.name
    assert (general.until, general.cancelled, general.carriers, own.carriers) == (at(17), None, (), ("XYZ",))


def test_releasing_one_category_leaves_the_stop_running():
    found = import_advisories(FAULTS / "cat-i-cancel-ends-all/advisories.txt")
    assert [one.cancelled for one in found.initiatives] == [None]
    assert quotes(found, "CAT I") and quotes(found, "runs on")


def test_a_reroutes_footer_on_one_line_gives_its_time_of_issue():
    (one,) = import_advisories(FAULTS / "reroute-footer-one-line/advisories.txt").initiatives
    assert (one.issued, one.routes) == (at(20, 30), ("DSM OBH LBF",))


@pytest.mark.parametrize(
    "comments",
    [
        *("GS CANCELLED", "GROUNDSTOP CANCELED.", "GS CNX", "GS CX.", "G/S CXLD", "ground stop is lifted"),
        *("THE GROUND STOP HAS BEEN CANCELLED", "PHX GS CANCELLED", "KPHX GROUND STOP TERMINATED"),
        *("GROUND STOP CAN\nCELLED", "GROUND\nSTOP CANCELLED", "GS CANCELLED FOR PHX", "REPLACES ADVZY 010"),
        *("THIS GDP REPLACES THE GROUND STOP", "GS CANCELLED DUE TO IMPROVING CONDITIONS"),
        *("ARR 25L / DEP 25R, LOW POP UP, GS CANCELLED. LOOK FOR NEW EDCTS.", "GS CNX - EXPECT NEW TIMES"),
        *("GS IS CANCELLED AND REPLACED BY THIS GDP", "GROUND STOP HAS ENDED", "GS NO LONGER IN EFFECT"),
        *("GS CANCELLED AT THIS TIME", "GS CANCELLED EXPECT DELAYS", "MED POPUP GS CANCELLED TIME PLUS 30"),
        "LOW POPUP.\n\nGS CANCELLED.\nEFFECTIVE TIME: 081531-090100",
    ],
)
def test_ways_to_end_a_stop_in_passing(comments):
    found = read_advisories(stop() + program(comments=comments))
    assert [one.cancelled for one in found.initiatives] == [at(15, 30), None]
    assert found.warnings == ()


@pytest.mark.parametrize(
    "comments",
    [
        *("GS WILL BE CANCELLED IF THE WIND DROPS", "GS NOT CANCELLED", "GROUND STOP IS NOT YET CANCELLED"),
        *("IF WX IMPROVES, GS CANCELLED", "EXPECT GS CANCELLATION", "GS CANCELLATION POSSIBLE"),
        *(
            "GS CANCELLED FOR JETS",
            "CAT I GS CANCELLED",
            "GS CANCELLED EXCEPT ZLA",
            "GS CANCELLED, JETS ONLY",
        ),
        *("GS CANCELLED FOR FLIGHTS OVER BLH", "GS CANCELLED AFTER THE FRONT PASSES", "NO GS CANCELLATION"),
        *("GS CANCELLED FOR THE LUCKY", "GS REMAINS IN EFFECT FOR ZLA", "GS EXTENDED TO 1800Z"),
        *("IF THE WIND DROPS THIS REPLACES ADVZY 010", "GS IS OVER BLH"),
        *("GS TO BE CANCELLED", "GS CANCELLED?", "GS CANCELLED FOR LAX", "GS CANCELLED. ZLA REMAINS STOPPED"),
    ],
)
def test_a_stop_that_is_not_plainly_ended_runs_on_with_a_warning(comments):
    found = read_advisories(stop() + program(comments=comments))
    assert [(one.cancelled, one.centers) for one in stops(found)] == [(None, ALL_THREE)]
    assert quotes(found, comments.split(". ")[0])


@pytest.mark.parametrize("comments", ["GS REMAINS IN EFFECT", "LAS GS CANCELLED", "LACK OF ROUTES."])
def test_comments_that_leave_the_stop_alone_need_no_warning(comments):
    found = read_advisories(stop() + program(comments=comments))
    assert ([one.cancelled for one in found.initiatives], found.warnings) == ([None, None], ())


@pytest.mark.parametrize(
    ("text", "time"),
    [
        (program(comments="GS CANCELLED AT 1545Z"), at(15, 45)),
        (program(comments="GS CANCELLED AT 1400Z"), None),
        (cancellation(title="CANCELLATION OF PHX GROUND STOP"), at(15, 30)),
        (program(title="CDM GROUND DELAY PROGRAM - GS CANCELLED"), at(15, 30)),
        (program(comments="GS CANCELLED").replace("RATE: 2", "RATE: SOME"), at(15, 30)),
        (cancellation(title="CDM GDP CNX", comments="GS CANCELLED"), at(15, 30)),
        (cancellation(title="GDP/GS CNX"), at(15, 30)),
        (cancellation(title="PHX AIRPORT ARRIVAL DELAYS", comments="GROUND STOP CANCELLED"), at(15, 30)),
        (reroute(remarks="PHX GS CANCELLED", sent="1540"), at(15, 40)),
        (cancellation(title="PHX GROUND STOP LIFTED"), at(15, 30)),
        (cancellation(comments="GDP REMAINS IN EFFECT. EXPECT AIRBORNE HOLDING."), at(15, 30)),
        (cancellation(comments="THANKS FOR YOUR PATIENCE"), at(15, 30)),
        (cancellation(more="RELEASED FACILITIES: ZLA, ZAB, ZDV"), at(15, 30)),
        (cancellation(airport="KPHX"), at(15, 30)),
        (program(title="CDM PROPOSED GROUND DELAY PROGRAM", comments="GS CANCELLED"), None),
    ],
)
def test_any_kind_of_advisory_may_end_a_stop(text, time):
    assert [one.cancelled for one in stops(read_advisories(stop() + text))] == [time]


def test_a_cancellation_ends_only_the_advisory_or_airport_that_it_names():
    own = stop(11, sent="1510", more="FLT INCL: CARRIER AAL ONLY")
    by_number = read_advisories(stop() + own + cancellation(comments="CANCELS ADVZY 011"))
    both = {"airport": "LGA/JFK"}
    by_airport = read_advisories(stop(**both) + cancellation(**both, comments="JFK GS CANCELLED"))
    for found in (by_number, by_airport):
        assert ([one.cancelled for one in found.initiatives], found.warnings) == ([None, at(15, 30)], ())


def test_one_airline_is_released_from_some_centers_at_two_airports():
    both = {"airport": "LGA/JFK", "comments": "DAL AND SUBS"}
    found = read_advisories(
        stop(title="LGA/JFK GROUND STOP FOR DAL AND SUBS", **both)
        + cancellation(title="LGA/JFK GS CNX FOR DAL AND SUBS", more="RELEASED FACILITIES: ZLA, ZAB", **both)
    )
    assert [(one.airport, one.carriers, one.centers) for one in found.initiatives[2:]] == [
        ("LGA", ("DAL",), ("ZDV",)),
        ("JFK", ("DAL",), ("ZDV",)),
    ]
    assert found.warnings == ()


def test_a_stop_may_end_a_program_and_a_stops_cancellation_does_not():
    ended = read_advisories(program() + stop(20, sent="1610", comments="GDP CANCELLED"))
    kept = read_advisories(stop() + program() + cancellation(title="GS CNX / GDP CONTINUES", sent="1610"))
    assert [one.cancelled for one in ended.initiatives] == [at(16, 10), None]
    assert [one.cancelled for one in kept.initiatives] == [at(16, 10), None]


@pytest.mark.parametrize(
    "keys",
    [
        *(
            {"title": f"{words} GS CNX"}
            for words in ("CAT II", "JET", "PARTIAL", "PROPOSED", "EASTBOUND", "DAL")
        ),
        {"title": "GROUND STOP CANCELLATION FOR DAL AND SUBS"},
        {"title": "GS CANCELLATION POSSIBLE"},
        {"title": "GS CNX (PROPS ONLY)"},
        {"more": "FLT INCL: CARRIER UAL ONLY"},
        {"more": "FLT INCL: WIDEBODIES"},
        {"more": "RELEASED FACILITIES: FIRST TIER"},
        {"more": "RELEASED FACILITIES: ALL EXCEPT ZLA"},
        {"more": "RELEASED FACILITIES: ZNY"},
        {"more": "GS CNX PERIOD: 08/1530Z - 08/1700Z JETS ONLY"},
        *({"comments": words} for words in ("JETS ONLY", "EXCEPT ZLA", "GS REMAINS IN EFFECT FOR ZLA")),
        *({"comments": words} for words in ("SWA ONLY", "ZLA STILL STOPPED", "FLIGHTS VIA BLH ARE RELEASED")),
        {"comments": "GS WILL BE CANCELLED AT 1600Z"},
    ],
    ids=str,
)
def test_a_cancellation_for_some_flights_leaves_the_stop_running_with_a_warning(keys):
    found = read_advisories(stop() + cancellation(**keys))
    assert [(one.cancelled, one.centers) for one in found.initiatives] == [(None, ALL_THREE)]
    assert found.warnings


@pytest.mark.parametrize(
    "text",
    [
        cancellation(comments="GS CANCELLED FOR ZLA"),
        cancellation(comments="ZLA DEPARTURES ARE RELEASED"),
        cancellation(comments="ZLA ONLY"),
        cancellation(title="GS CNX FOR ZLA"),
        cancellation(more="DEP FACILITIES INCLUDED: (Manual) ZLA"),
        program(comments="GROUND STOP CANCELLED FOR ZLA ONLY"),
        program(comments="ZLA RELEASED FROM THE GROUND STOP"),
        stop(11, sent="1530", comments="ZLA RELEASED"),
        stop(11, sent="1530", comments="ZLA IS EXEMPT"),
        stop(11, sent="1530", comments="SCOPE REDUCED TO ZAB AND ZDV ONLY"),
    ],
)
def test_releasing_one_center_revises_the_stop(text):
    found = read_advisories(stop() + text)
    first, second = stops(found)
    assert (first.cancelled, second.cancelled, second.name) == (None, None, first.name)
    assert (second.issued, second.centers, found.warnings) == (at(15, 30), ("ZAB", "ZDV"), ())


def test_releasing_an_airport_or_part_of_a_tier_keeps_the_rest_stopped():
    airport = read_advisories(stop(scope="ZLA CYVR") + cancellation(more="RELEASED FACILITIES: CYVR"))
    tier = read_advisories(stop(scope="(1stTier)") + cancellation(more="RELEASED FACILITIES: ZLA"))
    assert [(one.centers, one.origins, one.cancelled) for one in airport.initiatives] == [
        (("ZLA",), ("CYVR",), None),
        (("ZLA",), (), None),
    ]
    assert tier.initiatives[1].centers == ("ZAB", "ZDV", "ZFW", "ZHU", "ZKC")


@pytest.mark.parametrize(
    "keys",
    [
        {"more": "FLT INCL: CARRIER DAL ONLY", "comments": "DAL MAINLINE AND SUBS GROUND STOP EXTENDED."},
        {"more": "FLT INCL: ALL CONTIGUOUS US DEP\nFLT INCL: CARRIER DAL ONLY"},
        {"title": "PHX GROUND STOP DAL MAINLINE AND SUBS"},
        {"title": "GROUND STOP FOR DAL"},
        {"comments": "DAL AND DAL SUBS ONLY. CARRIER REQUEST"},
        {"comments": "DAL ONLY"},
    ],
    ids=str,
)
def test_an_airlines_stop_and_its_cancellation_leave_the_general_stop_alone(keys):
    ending = cancellation(title="GS CANCELLATION FOR DAL AND SUBS")
    found = read_advisories(stop() + stop(11, sent="1510", until="1600", **keys) + ending)
    assert [(one.carriers, one.cancelled) for one in found.initiatives] == [
        ((), None),
        (("DAL",), at(15, 30)),
    ]
    assert (len({one.name for one in found.initiatives}), found.warnings) == (2, ())


@pytest.mark.parametrize(
    "keys",
    [
        *({"title": f"{words} GROUND STOP"} for words in ("CAT I", "GA ONLY", "JETS ONLY", "NORTHBOUND")),
        *({"more": f"FLT INCL: {words}"} for words in ("PROPS ONLY", "JETS", "B757")),
        *({"comments": words} for words in ("TURBOPROPS ONLY", "ARRIVALS OVER BLH ONLY", "JETBLUE ONLY")),
    ],
    ids=str,
)
def test_a_stop_for_flights_that_we_cannot_tell_apart_does_not_cut_the_general_one_short(keys):
    found = read_advisories(stop() + stop(11, sent="1510", until="1545", **keys))
    general, *others = found.initiatives
    assert (general.until, general.cancelled) == (at(17), None)
    assert general.name not in [one.name for one in others]
    assert quotes(found, next(iter(keys.values())).removeprefix("FLT INCL: "))


NARROWINGS = [
    *("JETS ONLY", "PROPS EXEMPT", "DIVERSIONS EXEMPT", "AAL IS EXEMPT", "ONLY FLIGHTS VIA BLH", "AOA FL240"),
    *("NORTHBOUND TRAFFIC", "ALASKA AND HAWAII EXCLUDED", "INCLUDES MEXICO", "CARIBBEAN NOT AFFECTED"),
    *("ZNY NEED NOT COMPLY", "ENDS AT SUNSET", "WIDEBODIES MAY DEPART", "LIFEGUARD FLIGHTS GO AHEAD"),
    *("A380 UNAFFECTED", "CANCELLED", "NO LONGER IN EFFECT", "EXEMPT CARRIERS: UAL", "SECOND TIER"),
]
PLACES = {
    "a program's title": lambda words: program(title=f"CDM GROUND DELAY PROGRAM ({words})"),
    "a program's comments": lambda words: program(comments=f"LOW POPUP. {words}. TIME PLUS 30"),
    "a program's flights": lambda words: program(flights=f"ALL CONTIGUOUS US DEP\n{words}"),
    "a stop's comments": lambda words: stop(comments=f"LACK OF ROUTES, {words}"),
    "a stop's period": lambda words: stop().replace("1700Z", f"1700Z {words}"),
    "a stop's message": lambda words: stop().replace("CTL ELEMENT", f"MESSAGE: {words}\nCTL ELEMENT"),
    "a reroute's remarks": lambda words: reroute(remarks=words),
    "a cancellation's comments": lambda words: stop() + cancellation(comments=words),
}


@pytest.mark.parametrize("place", PLACES)
def test_what_is_not_honoured_is_quoted_wherever_it_stands(place):
    for words in NARROWINGS:
        found = read_advisories(PLACES[place](words))
        assert quotes(found, words.split(": ")[-1].split()[0]), words


@settings(max_examples=60)
@given(st.sampled_from(sorted(PLACES)), st.text("BDFGJKQVWX", min_size=5, max_size=9), st.integers(0, 3))
def test_a_word_that_nobody_listed_is_quoted(place, word, position):
    words = ["LOW", "POPUP", "WEATHER"]
    words.insert(position, word)
    assert quotes(read_advisories(PLACES[place](" ".join(words))), word)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (stop(more="IMPACTING CONDITION: OTHER / JETS ONLY"), "JETS ONLY"),
        (stop(more="PROBABILITY OF EXTENSION: LOW\nPROPS ARE EXEMPT"), "PROPS ARE EXEMPT"),
        (stop(comments="LACK OF ROUTES.\n\nZLA IS RELEASED."), "ZLA IS RELEASED"),
        (stop(comments="REDUCED SCOPE: ZOA"), "SCOPE: ZOA"),
        (stop(scope="(JETS ONLY) ZLA"), "JETS ONLY"),
        (stop(scope="ZLA ZAB VIA BLH"), "VIA BLH"),
        (stop(scope="(1stTier+Canada) ZLA ZAB"), "+CANADA"),
        (program(more="CANADIAN DEP ARPTS INCLUDED: NONE"), "no Canadian airports"),
        (program(flights="ALL US DEP"), "ALL US DEP"),
        (program(comments="UAL AND SUBS ONLY"), "UAL AND SUBS ONLY"),
        (reroute(traffic="KORD DEPARTURES TO KDEN VIA OBH"), "VIA OBH"),
        (reroute(traffic="KORD DEPARTURES TO KCOS"), "does not include KDEN"),
        (program(comments="CANCELS ADVZY 007. CANCELS ADVZY 008."), "CANCELS ADVZY 008"),
        (reroute().replace("ALL_FLIGHTS", "RNAV_ONLY"), "RNAV_ONLY"),
        (reroute().replace("PLAINS_50", "PLAINS_JETS"), "PLAINS_JETS"),
        (advisory(5, "OPERATIONS PLAN", "REMARKS: BOTH STOPS ARE CANCELLED"), "BOTH STOPS"),
    ],
)
def test_narrowing_in_other_fields_is_quoted(text, words):
    assert quotes(read_advisories(text), words)


def test_exempt_airports_in_the_comments_are_exempt():
    found = read_advisories(program(comments="LAX AND KSAN DEPARTURES ARE EXEMPT. EXEMPT TIME +45"))
    (one,) = found.initiatives
    assert (one.exempt_origins, one.exempt_minutes, found.warnings) == (("LAX", "KSAN"), 45, ())


@pytest.mark.parametrize(
    ("words", "time"),
    [
        ("PLAINS_50 HAS BEEN CANCELLED.\nREMARKS: CANCELS ADVZY 050", at(16)),
        ("PLAINS_50 HAS BEEN CANCELLED FOR ZAU.", None),
        ("PLAINS_50 HAS BEEN CANCELLED.\nREMARKS: JETS ONLY", None),
    ],
)
def test_a_reroute_ends_only_if_it_is_cancelled_for_all(words, time):
    ending = f"ATCSCC ADVZY 055 DCC 07/08/2026 REROUTE CANCELLATION\n{words}\nSIGNATURE: 26/07/08 16:00"
    found = read_advisories(reroute() + ending)
    assert ([one.cancelled for one in found.initiatives], bool(found.warnings)) == ([time], not time)


def test_the_wording_of_the_real_advisories(shared):
    found = import_advisories(shared / "data/advisories")
    latest = {one.name: one for one in found.initiatives}
    assert latest["DFW AAL ground stop 062"].carriers == ("AAL",)
    assert all(one.contiguous_us_only for one in found.initiatives if one.kind == "gdp")
    assert all(one.issued for one in found.initiatives)
    assert sum("cancels a ground stop" in note for note in found.notes) == 2
    assert quotes(found, "JETS=10000") and quotes(found, "REMOVED PHL")
    assert not [warning for warning in found.warnings if "in its comments" in warning]
