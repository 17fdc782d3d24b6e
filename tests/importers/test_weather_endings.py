"""Wording that ends or narrows a bulletin is honoured or warned of, and a guessed time says so."""

import json
from datetime import UTC, datetime

import pytest

import holdshort
from holdshort import import_weather
from holdshort.files.reading.inputs import InputFile
from tests.support.weather import FAULTS, at, box, day, drawn, file_of, mentions, read

STORM = "AREA TS MOV FROM 25020KT."


def cwa(number, start, until, body, west=-90, office="ZKC", **properties):
    text = f"FAUS21 K{office} 04{start}\n{office}1 CWA 04{start}\n"
    text += f"{office} CWA {number} VALID UNTIL 04{until}\n{body}"
    geometry = {"type": "Polygon", "coordinates": [box(west)]}
    return {"type": "Feature", "geometry": geometry, "properties": {"cwaText": text} | properties}


def ends(weather):
    return {front.name: front.until for front in weather.fronts}


def after(body, **properties):
    """Two storms until 17:00Z, and a third bulletin at 15:30Z."""
    storms = cwa(101, 1500, 1700, STORM), cwa(201, 1500, 1700, STORM, west=-96)
    return read(*storms, cwa(302, 1530, 1730, body, west=-102, **properties))


def test_a_cwa_that_is_cancelled_ends_then():
    folder = FAULTS / "cwa-cancel-wording"
    weather = import_weather(folder / "cwa.json", holdshort.import_flights(folder / "flights.csv").scenario)
    assert ends(weather) == {"CWA 101": datetime(2026, 7, 8, 18, 30, tzinfo=UTC)}


CANCELLATIONS = [
    "CWA 101 IS CANCELLED.",
    "CWA 101 IS CANCELLED.  SEE CNVTV SIGMET 46C.",
    "ZKC CWA 101 HAS BEEN CANCELED",
    "CWA 101 CNL",
    "CWA 101 CNCLD. TS HAVE WKND.",
    "CANCEL ZKC CWA 101. CONDS HAVE IMPRD. KS MO",
    "CANCEL CWA 101 DUE TO TS WEAKENING",
    "CANCEL CWA 101. TS NO LONGER EXPD.",
    "CANCEL CWA 101 AS TS ARE NOT EXPD",
    "CANCEL CWA 101...TS HAVE MOVED E OF THE AREA",
    "TS HAVE DSIPTD. CANCEL CWA 101.",
    "TS HAVE DIMINISHED SO CWA 101 IS CANCELLED.",
    "FROM 10NNW MCI-5SSW MCI\nCANCEL CWA NO. 101.",
    "CANCEL 101.",
    "CANCEL CWA 101. CONDS HAVE ENDED.",
    "CANCELLATION OF CWA 101",
    "THIS CANCELS CWA 101",
    "CWA 101 IS NO LONGER IN EFFECT.",
    "CWA 101 WITHDRAWN",
    "CWA 101 HAS EXPIRED",
    "CWA 101 IS REPLACED BY CONVECTIVE SIGMET 46C.",
    "CWA 101 FOR TS IS CANCELLED.",
]


@pytest.mark.parametrize("body", CANCELLATIONS)
def test_each_wording_ends_that_bulletin_alone(body):
    weather = after(body)
    assert ends(weather) == {"CWA 101": at(15, 30), "CWA 201": at(17)} and not weather.warnings


@pytest.mark.parametrize("key", ["title", "remarks", "comments", "note"])
@pytest.mark.parametrize("body", ["", STORM])
def test_it_may_stand_beside_the_text(key, body):
    weather = after(body, **{key: "Cancels CWA 101"})
    assert [front.until for front in weather.fronts] == [at(15, 30), at(17), at(17, 30)][: 2 + bool(body)]


@pytest.mark.parametrize(
    "body", ["CANCEL CWA 101 AND 201.", "CWAS 101, 201 ARE CANCELLED", "CNL CWA 101. CWA 201 IS CANCELLED."]
)
def test_several_at_once(body):
    assert ends(after(body)) == {"CWA 101": at(15, 30), "CWA 201": at(15, 30)}


@pytest.mark.parametrize(
    ("body", "properties"),
    [
        (f"{STORM} THIS SUPERSEDES CWA 101.", {}),
        (f"REPLACES CWA 101. {STORM}", {}),
        (f"CANCEL CWA 101. {STORM}", {}),
        (f"AMENDS CWA 101. {STORM}", {}),
        ("AREA TS. CWA 101 IS CANCELLED.", {}),
        (STORM, {"supersedes": 101}),
        (STORM, {"replaces": ["CWA 101"]}),
    ],
)
def test_a_replacement_ends_the_old_and_stands_itself(body, properties):
    assert ends(after(body, **properties)) == {
        "CWA 101": at(15, 30),
        "CWA 201": at(17),
        "CWA 302": at(17, 30),
    }


@pytest.mark.parametrize("body", ["CANCEL CWA 101 AT 1600Z.", "CWA 101 WILL BE CANCELLED EFFECTIVE 041600Z"])
def test_a_stated_time_is_taken(body):
    assert ends(after(body))["CWA 101"] == at(16)


@pytest.mark.parametrize(
    "properties",
    [
        {"remarks": "Cancelled at 1600Z"},
        {"comments": "Ended at 16:00 UTC."},
        {"cancelTime": "2026-05-04T16:00:00Z"},
        {"status": "cancelled", "cancelled_at": "2026-05-04T16:00:00Z"},
    ],
)
def test_a_record_may_say_when_it_was_itself_ended(properties):
    assert ends(read(cwa(101, 1500, 1700, STORM, **properties))) == {"CWA 101": at(16)}
    assert [front.until for front in read(drawn(**properties)).fronts] == [at(16)]


@pytest.mark.parametrize(
    "body",
    [
        "CANCEL THE NORTHERN PORTION OF CWA 101.",
        "CWA 101 IS CANCELLED N OF MCI.",
        "CWA 101 IS CANCELLED FOR KS.",
        "CANCEL CWA 101 EXCEPT OVER MO",
        "CWA 101 IS NOT CANCELLED.",
        "CWA 101 MAY BE CANCELLED EARLY.",
        "CANCEL CWA 101 AT 1100 CDT.",
        "CWA 101 IS CANCELLED OVER KANSAS",
        "CANCEL CWA 501.",
        "CANCEL SIGMET 101.",
        "CANCEL ZAU CWA 101.",
        "CANCEL ALL PREVIOUS.",
    ],
)
def test_what_cannot_be_followed_is_warned_of_and_ends_nothing(body):
    weather = after(body)
    assert ends(weather) == {"CWA 101": at(17), "CWA 201": at(17)} and mentions(weather.warnings, "CWA 302")


@pytest.mark.parametrize(
    "properties",
    [
        {"title": "CWA 101 (cancelled)"},
        {"remarks": "No longer valid"},
        {"status": "superseded"},
        {"cancelled": True},
        {"supersededBy": "102"},
        {"comments": "Northern half only"},
        {"remarks": "Excluding the MCI terminal area"},
        {"remarks": "CONDS ENDG BY 16Z"},
        {"remarks": "Exercise"},
    ],
)
def test_a_mark_with_no_time_is_warned_of(properties):
    weather = read(cwa(101, 1500, 1700, STORM, **properties))
    assert len(weather.fronts) == 1 and mentions(weather.warnings, "CWA 101")


@pytest.mark.parametrize(
    "properties",
    [{"cancelled": False}, {"remarks": "CONDS CONTG BYD END OF PD. NO UPDT AFT 17Z."}, {"status": "active"}],
)
def test_ordinary_remarks_raise_no_warning(properties):
    weather = read(cwa(101, 1500, 1700, STORM, **properties))
    assert ends(weather) == {"CWA 101": at(17)} and not weather.warnings


def test_the_next_issuance_of_a_cwa_ends_the_last():
    first = cwa(101, 1500, 1700, STORM)
    assert ends(read(first, cwa(102, 1530, 1540, "CANCELLED."))) == {"CWA 101": at(15, 30)}
    assert ends(read(first, cwa(102, 1600, 1800, STORM, west=-89)))["CWA 101"] == at(16)
    assert ends(read(first, cwa(102, 1600, 1800, STORM, office="ZAU")))["CWA 101"] == at(17)


@pytest.mark.parametrize("words", ["CNL SIGMET A1 041400/041800=", "CNCL SIGMET A01 VALID 041400/041800="])
def test_an_icao_cancellation_in_plain_text(words):
    text = "".join(
        f"{fir} SIGMET A1 VALID 041400/041800 KKCI- FRQ TS WI N39 W0{west} - N41 W0{west} - N40 W080=\n"
        for fir, west in (("KZWY", 85), ("KZMA", 90))
    )
    text += f"KZWY SIGMET A2 VALID 041600/041800 KKCI- NEW YORK OCEANIC FIR {words}"
    weather = import_weather(InputFile.of_bytes("sigmets.txt", text.encode()), day())
    assert [front.until for front in weather.fronts] == [at(16), at(18)]


def test_a_cancellation_with_no_time_of_issue_does_not_erase_the_storm():
    notice = {"cwaText": "ZKC CWA 102 VALID UNTIL 041540 CANCEL CWA 101."}
    weather = read(cwa(101, 1500, 1700, STORM), notice)
    assert ends(weather) == {"CWA 101": at(15, 40)} and mentions(weather.warnings, "no time of issue")


def test_a_cancellation_that_is_imported_later_says_that_the_front_runs_on():
    stormy = day().replace(fronts=read(cwa(101, 1500, 1700, STORM)).fronts)
    weather = import_weather(file_of([cwa(102, 1530, 1540, "CANCEL CWA 101.")]), stormy)
    assert mentions(weather.warnings, "CWA 101", "runs on")


def test_a_drawn_shape_is_known_by_its_title():
    notice = drawn(name="Cancel CWA 101", **{"from": at(15).isoformat()})
    assert ends(read(drawn(name="CWA 101"), notice)) == {"CWA 101": at(15)}


@pytest.mark.parametrize(
    ("start", "said"),
    [
        ("2026-05-04T14:00:00", "no zone, taken as UTC"),
        ("2026-05-04 14:00", "no zone, taken as UTC"),
        ("14:00", "no zone, taken as UTC"),
        (202605041400, "no zone, taken as UTC"),
        (1777903200, "Unix time"),
        (1777903200000, "Unix time"),
        (46146.583333, "spreadsheet"),
        ("2026-05-04T14:00:00Z", ""),
        ("2026-05-04T09:00:00-05:00", ""),
        ("2026-05-04T09:00-0500", ""),
        ("2026-05-04 14:00 UTC", ""),
    ],
)
def test_a_guessed_zone_or_epoch_says_so(start, said):
    weather = read(drawn(**{"from": start}))
    guesses = [note for note in weather.assumptions if "UTC" in note]
    assert weather.fronts[0].start == at(14) and len(guesses) == bool(said) and said in json.dumps(guesses)


def test_a_named_zone_is_used_or_warned_of():
    times = {"from": "2026-05-04 09:00", "until": "2026-05-04 13:00"}
    (front,) = read(drawn(timezone="America/Chicago", **times)).fronts
    assert (front.start, front.until) == (at(14), at(18))
    assert mentions(read(drawn(tz="CDT", **times)).warnings, "taken as UTC", "CDT")
