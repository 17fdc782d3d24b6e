"""Timetables for a season, as tables and as SSIM files. Every file here is made up."""

import gzip
from datetime import date, timedelta

import pytest

from holdshort import InputError, import_bts
from tests.support.schedules import FAULTS, imported, sample, times, warned

MONDAY, WEDNESDAY = date(2026, 7, 6), date(2026, 7, 8)
SSIM = FAULTS / "ssim-file" / "summer.ssim"


def timetable(header, *rows, day=WEDNESDAY):
    """A flight for each row, XA1 and so on, an hour apart."""
    lines = [f"XA{at};ORD;DEN;{at + 10}:00;{at + 12}:20;{row}" for at, row in enumerate(rows, 1)]
    return imported("\n".join([f"flight;origin;dest;STD;STA;{header}", *lines]), date=day)


def names(result):
    return sorted(result.scenario.flights["flight"])


def test_flights_of_other_days_are_left_out_with_a_note():
    result = imported(sample("oag-days-of-operation"), date=WEDNESDAY)
    assert times(result) == {"XA101": "08 13:00 08 15:40"} and not result.warnings
    assert result.left_out["reason"].tolist() == [
        'it does not operate on Wednesdays ("67")',
        "it operates only from 2026-07-20",
    ]
    assert any("2 rows were left out" in note for note in result.assumptions)
    assert names(imported(sample("oag-days-of-operation"), date="2026-07-25")) == ["XA101", "XA303", "XA404"]


SPELLINGS = {
    "135": "135|1.3.5..|1-3-5--|1_3_5__|1 3 5|1030500|1, 3, 5|1/3/5|135.0|[1, 3, 5]|1X3X5XX|M-W-F--|"
    "-M-W-F-|MWF|MoWeFr|Mon Wed Fri|Mon/Wed/Fri|Mondays, Wednesdays and Fridays|"
    "Mon-Wed-Fri|YNYNYNN|X.X.X..|X2467|Mo,Mi,Fr",
    "12345": "1-5|Mon-Fri|Monday to Friday|Weekdays|MTWTF--|MTWTF|MTWThF|X67|Ex Sa Su|"
    "Daily except Sat, Sun|M-F",
    "67": "67|.....67|0000067|Sat-Sun|SaSu|Weekends|-----SS|S-----S|6-7",
    "1567": "Fri-Mon|1,5-7",
    "123457": "X6|Daily ex Sat|xSa|except Saturday",
    "24": "TuTh|Tues, Thurs|-T-T---|TTh|T/Th",
    "1234567": "Daily|DLY|1-7|SMTWTFS|MTWTFSS|Every day",
}


@pytest.mark.parametrize("weekday", range(1, 8))
def test_days_of_operation_in_their_many_spellings(weekday):
    cases = [(text, days) for days, texts in SPELLINGS.items() for text in texts.split("|")]
    rows = [f"XA{at};ORD;DEN;11:00;13:20;{text}" for at, (text, _) in enumerate(cases)]
    result = imported("\n".join(["flight;from;to;STD;STA;Days", *rows]), date=MONDAY + timedelta(weekday - 1))
    kept = {cases[int(name[2:])][0] for name in names(result)}
    assert kept == {text for text, days in cases if str(weekday) in days} and not result.warnings


@pytest.mark.parametrize(
    ("header", "flies", "rests"),
    [
        ("Frequency", "..3....", "1......"),
        ("DOW", "3", "4"),
        ("Op Days", "10000", "1100011"),
        ("Operating_days", "0010000", "1"),
        ("Verkehrstage", "1234567", "67"),
        ("Liikennöi", "1234567", "67"),
        ("Day", "Wednesday", "Thursday"),
        ("Mon;Tue;Wed;Thu;Fri;Sat;Sun", ";;x;;;;", "x;x;;x;x;x;x"),
        ("sunday;monday;tuesday;wednesday;thursday;friday;saturday", "0;0;0;1;0;0;0", "1;1;1;0;1;1;1"),
        ("Eff Date;Disc Date", "08JUL26;08JUL26", "09JUL26;00XXX00"),
        ("valid_from;valid_to", "2026-01-01;9999-12-31", "2026-01-01;2026-07-07"),
        ("start_date;end_date", "20260701;20260731", "20260601;20260630"),
        ("From;To", "7/1/2026;7/31/2026", "8/1/2026;8/31/2026"),
        ("Effective", "2026-07-01", "2026-08-01"),
        ("Discontinued", "", "2026-07-01"),
        ("Period", "01JUL26-31JUL26", "01AUG26-31AUG26"),
        ("Validity", "01.07.2026 - 31.07.2026", "01.06.2026 - 30.06.2026"),
        ("Equipment", "738", "BUS"),
        ("Aircraft type", "Airbus A320", "High speed train"),
        ("General Aircraft Code", "32S", "TRN"),
        ("Service Type", "J", "U"),
        ("Mode", "Air", "Rail"),
    ],
)
def test_a_row_that_is_no_flight_of_the_day(header, flies, rests):
    result = timetable(header, flies, rests)
    assert names(result) == ["XA1"] and result.left_out["flight"].tolist() == ["XA2"] and not result.warnings


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Frequency", "7", "5"),
        ("Days per week", "7", "5"),
        ("Date;DayOfWeek", "2026-07-08;4", "2026-07-08;4"),
        ("Arr day", "1", "2"),
        ("Service class", "BUS", "Coach"),
        ("Flight type", "TRN", "Ferry"),
    ],
)
def test_columns_that_only_look_like_those(header, first, second):
    assert names(timetable(header, first, second)) == ["XA1", "XA2"]


def test_what_cannot_be_read_stays_with_a_warning():
    result = timetable("Days of operation;Effective to", "school days;", "3;end of summer")
    assert names(result) == ["XA1", "XA2"]
    assert warned(result, '"school days" in row 2') and warned(result, '"end of summer" in row 3')
    assert warned(timetable("Date;Days of operation", "2026-07-08;67"), "row 2", "not among the days")
    assert warned(timetable("Days;Except dates", "3;8 July"), '"Except dates"', "may not operate")


def test_a_period_is_never_guessed_and_a_day_with_no_flights_says_why():
    with pytest.raises(InputError, match="day first or month first"):
        timetable("Effective from;Effective to", "01/07/2026;09/07/2026")
    with pytest.raises(InputError, match="does not operate on Wednesdays"):
        timetable("Days", "67")


def test_local_days_beside_times_in_utc():
    """02:00Z on Wednesday is Tuesday evening in Chicago."""
    text = "flight,from,to,STD UTC,Local days of op\nXA1,ORD,DEN,02:00,2\nXA2,ORD,DEN,02:10,3"
    assert names(imported(text, date=WEDNESDAY)) == ["XA1"]


def test_a_through_flight_gives_way_to_its_legs():
    rows = ["XA1,ORD,DEN,13:00,15:20,0", "XA1,DEN,LAX,16:00,18:10,0", "XA1,ORD,LAX,13:00,18:10,1"]
    header = "flight,from,to,STD,STA,No of Stops"
    result = imported("\n".join([header, *rows]), date=WEDNESDAY)
    assert result.left_out["row"].tolist() == [4] and not result.warnings
    assert warned(imported(f"{header}\n{rows[2]}", date=WEDNESDAY), "non-stop")


def record(*fields):
    """Each field is its first position, counted from 1, and its text."""
    line = [" "] * 200
    for position, text in fields:
        line[position - 1 : position - 1 + len(text)] = text
    return "".join(line)


def leg(flight, *more, days="1234567", times=("2100", "2220")):
    return record(
        (1, f"3 {flight}0101J01JUL2631JUL26{days}"),
        (37, f"ORD{times[0] * 2}-0500  DEN{times[1] * 2}-0600  738"),
        *more,
    )


def season(mode, *records):
    return [
        record((1, "1AIRLINE STANDARD SCHEDULE DATA SET")),
        "0" * 200,
        record((1, f"2{mode}XA")),
        *records,
    ]


@pytest.mark.parametrize(
    "save",
    [
        lambda data: data,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: b"".join(line.ljust(200) for line in data.splitlines()),
        lambda data: b"\n".join(line[:75].rstrip() for line in data.splitlines()[1:]),
        lambda data: data.decode().encode("utf-16"),
        gzip.compress,
    ],
)
def test_an_ssim_file(save):
    result = imported(save(SSIM.read_bytes()), date=WEDNESDAY)
    assert times(result) == {"XA101": "08 13:00 08 15:40"} and not result.warnings


def test_ssim_in_local_time_with_codeshares_buses_and_fortnights():
    records = season(
        "L",
        leg("XB 9001", (129, "XA"), (149, "L")),
        leg("XA  101"),
        leg("XC 7001"),
        record((1, "4 XC 70010101J"), (29, "AB050ORDDENXA  101")),
        leg("XA  102", days="1 3    ", times=("2330", "0050")),
        leg("XA  103", days=" 2 4567"),
        leg("XA  104", (73, "BUS")),
        leg("XA  105", (36, "2"), times=("0800", "0920")),
        leg("XA 5106", (129, "XR"), (149, "S"), times=("0900", "1020")),
    )
    result = imported("\n".join(records), date=WEDNESDAY)
    assert times(result) == {
        "XA101": "09 02:00 09 04:20",
        "XA102": "09 04:30 09 06:50",
        "XA5106": "08 14:00 08 16:20",
    }
    assert result.scenario.flights[["carrier", "group"]].to_numpy().tolist()[0] == ["XR", "XA"]
    assert result.left_out["row"].tolist() == [4, 6, 9, 10, 11] and not result.warnings
    assert "XA105" in times(imported("\n".join(records), date="2026-07-15"))


def test_what_an_ssim_file_needs():
    with pytest.raises(InputError, match="Give a day"):
        imported(SSIM)
    with pytest.raises(InputError, match=r"row 4.*UTC or local"):
        imported("\n".join(season(" ", leg("XA  101"))), date=WEDNESDAY)
    with pytest.raises(InputError, match="SSIM schedule with no flight legs"):
        imported("\n".join(season("U")), date=WEDNESDAY)
    with pytest.raises(InputError, match=r"SSIM.*import-flights"):
        imported(SSIM, import_bts)
