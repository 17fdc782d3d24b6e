"""An import says what it guessed, and names what it cannot read. Every file here is made up."""

import io
import pickle
import sqlite3
import tarfile
import zipfile
from contextlib import closing

import pytest

import holdshort
from holdshort import InputError, import_bts
from holdshort.files.reading.inputs import InputFile
from holdshort.importers import preview
from tests.support.files import BTS_DAY, FLIGHTS, scenario_folder
from tests.support.schedules import imported, sample, times, warned


def noted(result, *phrases):
    return any(all(phrase in note for phrase in phrases) for note in result.assumptions)


def leaving_at(departure, header="departure", **options):
    return imported(f"flight,from,to,{header}\nXA1,ORD,DEN,{departure}", **options)


def test_airports_in_brackets():
    result = imported(sample("airport-in-brackets"))
    assert result.scenario.flights[["origin", "destination"]].to_numpy().tolist() == [["ORD", "DEN"]]
    assert noted(result, '"Chicago / OHare (ORD/KORD)" is ORD') and not result.warnings


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Chicago (ORD)", "ORD"),
        ("ORD - Chicago O'Hare", "ORD"),
        ("KORD/ORD", "ORD"),
        ("ORD (Chicago)", "ORD"),
        ("Chicago, IL: O'Hare [KORD]", "KORD"),
        ("ORD Chicago", "ORD"),
        ("chicago (ord)", "ORD"),
        ("Chicago, ORD", "ORD"),
        ("Chicago, USA - ORD", "ORD"),
        ("SAN FRANCISCO (SFO)", "SFO"),
        ("LOS ANGELES - LAX", "LAX"),
        ("München (MUC)", "MUC"),
    ],
)
@pytest.mark.parametrize("headers", ["From;To", "Departure;Arrival"])
def test_a_code_beside_a_name(text, code, headers):
    result = imported(f"flight;{headers};STD\nXA1;{text};Denver (DEN);2026-07-08T13:00Z")
    assert result.scenario.flights["origin"].tolist() == [code] and not result.warnings


@pytest.mark.parametrize("text", ["SAN FRANCISCO", "SAN JOSE", "Paris, FRA", "Denver, CO, USA", "ORD/MDW"])
def test_a_name_is_not_taken_for_a_code(text):
    with pytest.raises(InputError, match="not a known airport"):
        imported(f"flight;from;to;STD\nXA1;{text};DEN;2026-07-08T13:00Z")


def test_a_code_that_does_not_fit_its_name_and_a_column_of_codes_beside_one_of_names():
    assert warned(imported("from;to;STD\nLyon (FRA);LHR;2026-07-08T13:00Z"), '"Lyon (FRA)"', "Frankfurt")
    text = "Origin,Origin code,Destination,Destination code,STD\nChicago,ORD,Denver,DEN,2026-07-08T13:00Z"
    assert imported(text).scenario.airports["airport"].tolist() == ["DEN", "ORD"]


@pytest.mark.parametrize(
    ("number", "reading"),
    [
        ("1783515600", "in seconds"),
        ("1783515600000", "in milliseconds"),
        ("46211.541667", "since 1899-12-30"),
    ],
)
def test_a_number_says_how_it_was_read(number, reading):
    result = leaving_at(number)
    assert times(result)["XA1"].startswith("08 13:00") and noted(result, reading, number, "2026-07-08")


def test_so_it_does_in_on_time_data_and_in_a_scenario(tmp_path):
    assert noted(imported(BTS_DAY.replace("2024-09-16", "45551"), import_bts), "45551 is on 2024-09-16")
    scenario_folder(tmp_path, flights_csv=FLIGHTS.replace("2026-07-18T12:10:00Z", "1784376600"))
    holdshort.load(tmp_path, notes := [])
    assert any("Unix time" in note for note in notes)


def test_days_counted_from_1904():
    assert noted(leaving_at("44749.541667"), "2022-07-07", "1904", "2026-07-08")
    for result in (
        leaving_at("44749.541667", date="2026-07-08"),
        leaving_at("44749,13:00", "Date,STD", date="2026-07-08"),
    ):
        assert f"{result.scenario.start:%F %R}" == "2026-07-08 13:00" and warned(result, "from 1904")


def test_numbers_that_may_not_be_unix_time():
    assert warned(leaving_at("1807081300"), "YYMMDDhhmm")
    assert warned(leaving_at("1783515600", "dep_time_local"), "Unix time, which is UTC")


def test_a_guessed_zone_says_so_and_a_stated_one_does_not():
    assert noted(leaving_at("2026-07-08 13:00"), "UTC is a guess", "--local-times")
    assert noted(imported(sample("nycflights-layout")), "local time is a guess", "--utc-times")
    for result in (
        leaving_at("2026-07-08T13:00Z"),
        leaving_at("2026-07-08 13:00", "STD (UTC)"),
        leaving_at("2026-07-08 13:00", local_times=False),
    ):
        assert not noted(result, "guess")


def test_a_day_within_one_zone_that_would_fly_at_night():
    def day(first_hour, **options):
        hours = [(first_hour + at // 2) % 24 for at in range(32)]
        rows = [f"XA{at},SFO,LAX,{hour:02}:{at % 2 * 30:02}" for at, hour in enumerate(hours)]
        return imported("\n".join(["flight,from,to,STD", *rows]), date="2026-07-08", **options)

    assert warned(day(6), "look like local times", "between 01:00 and 05:00")
    assert warned(day(13, local_times=True), "look like UTC")
    assert not day(6, local_times=True).warnings and not day(13).warnings


def zipped(*members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for member in members:
            archive.writestr(member, "<made-up/>")
    return buffer.getvalue()


def tarred():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("flights.csv"))
    return buffer.getvalue()


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table flights (origin)")
        return connection.serialize()


UNREAD = {
    "PDF": b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n",
    "Word": zipped("[Content_Types].xml", "word/document.xml"),
    "Word doc": b"\xd0\xcf\x11\xe0" + bytes(600) + "WordDocument".encode("utf-16-le"),
    "PowerPoint": zipped("[Content_Types].xml", "ppt/presentation.xml"),
    "Numbers": zipped("Index/Document.iwa", "preview.jpg"),
    "SQLite": database(),
    "pickle": pickle.dumps({"flight": "XA1"}),
    "tar archive": tarred(),
    "picture": b"\x89PNG\r\n\x1a\n" + bytes(20),
    "JSON": b'{"data": [{"flight_number": "1", "departure": {"iata": "ORD"}}]}',
    "web page": b"<!DOCTYPE html>\n<html><body><table><tr><td>XA1</td></tr></table></body></html>",
    "XML": b'<?xml version="1.0"?>\n<flights><flight origin="ORD"/></flights>',
    "SO6": b"EGLL_AAA EGLL EHAM A320 070000 070200 0 50 0 XA1 260708 260708 3088 -27 3090 -20 1 1 5 0\n",
    "SSM": b"SSM\nUTC\nNEW\nXA101\n01JUL26 31JUL26 1234567\nJ 738\nORD1300 DEN1540\n",
    "flight plans": b"(FPL-XAA101-IS\n-B738/M-SDE/S\n-KORD1300\n-N0450F350 DCT\n-KDEN0220)\n",
}


@pytest.mark.parametrize("kind", UNREAD)
def test_a_known_kind_of_file_is_named(kind):
    file = InputFile.of_bytes("mine", UNREAD[kind])
    for read in (holdshort.import_flights, import_bts, preview):
        with pytest.raises(InputError, match=f"^mine is .*{kind}"):
            read(file)


@pytest.mark.parametrize("title", ["[Draft] summer", "<b>Summer</b>", "{season}", "SSM", "GRIB export"])
def test_a_table_with_an_odd_title_is_still_a_table(title):
    assert list(times(imported(f"{title}\nflight,from,to,STD\nXA1,ORD,DEN,2026-07-08T13:00Z"))) == ["XA1"]
