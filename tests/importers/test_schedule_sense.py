"""An import that makes no sense says so, and one that does stays quiet."""

import json

import pytest
import shapely
from typer.testing import CliRunner

from holdshort import InputError, Sector, import_bts
from holdshort.cli.app import build_app
from holdshort.files.reading.inputs import InputFile
from tests.support.schedules import FAULTS, imported, sample, warned

HEADER = "flight,from,to,STD,STA"
EUROPE = FAULTS / "sectors-miss-traffic" / "day.csv"


def on_a_day(*rows, header=HEADER, **options):
    return imported("\n".join([header, *rows]), date="2026-05-04", **options)


def box(name, *bounds, capacity=None):
    return Sector(name, json.loads(shapely.to_geojson(shapely.box(*bounds))), capacity)


def test_local_clocks_read_as_utc():
    result = imported(sample("local-clocks-24h"))
    assert warned(result, "row 2", "116 nm in 23 h 50 min", "--local-times")
    assert not imported(sample("local-clocks-24h"), local_times=True).warnings


def test_the_command_prints_warnings_above_its_notes_and_keeps_them(tmp_path):
    out = tmp_path / "day"
    printed = CliRunner().invoke(
        build_app(), ["import-flights", str(sample("local-clocks-24h")), "--out", str(out)]
    )
    assert printed.exit_code == 0 and printed.stdout.index("Warning: ") < printed.stdout.index("Assumed:")
    assert (out / "assumptions.txt").read_text("utf-8").startswith("Warning: ")


def test_a_wrong_zone_is_seen_even_where_each_flight_could_be_flown():
    assert warned(on_a_day("ZZ1,LAX,JFK,08:00,16:20"), "row 2", "--local-times")
    assert warned(on_a_day("ZZ1,JFK,LAX,08:00,13:50", local_times=True), "row 2", "--utc-times")
    assert not on_a_day("ZZ1,JFK,MIA,12:00,10:50", header=HEADER + " (local)").warnings
    assert warned(on_a_day("ZZ1,JFK,MIA,08:00,10:50", header=HEADER + " (local)"), "look like local")
    assert not on_a_day("ZZ1,LGA,ORD,06:10,08:15", local_times=True).warnings
    assert not on_a_day("ZZ1,LAX,JFK,08:00,13:20", "ZZ2,JFK,LAX,08:00,14:20").warnings


def test_impossible_flights():
    assert warned(on_a_day("ZZ1,JFK,MIA,08:00,08:30"), "impossibly fast", "row 2")
    backward = "ZZ2,ATL,BHM,2026-05-04 09:00,2026-05-04 08:50"
    assert warned(on_a_day("ZZ1,JFK,MIA,08:00,11:00", backward), "land before", "row 3", "--local-times")
    text = "FL_DATE,CARRIER,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME\n2024-06-04,ZZ,LGA,BOS,0800,2100"
    assert warned(imported(text, import_bts), "too slow", "row 2")


def test_merged_days():
    assert warned(imported(sample("actual-times-other-day")), "Several days", "2024-06-05", "row 4", "--date")
    twice = ["ZZ1,HEL,ARN,14:00,15:00", "ZZ1,HEL,ARN,14:10,15:10"]
    assert warned(on_a_day(*twice), "row 3", "merged")
    rows = ["ZZ1,HEL,ARN,14:00,15:00,Mon", "ZZ2,HEL,OUL,14:10,15:10,Tue"]
    assert on_a_day(*rows, header=HEADER + ",Weekday").scenario.flights["flight"].tolist() == ["ZZ1"]
    assert warned(on_a_day(*rows, header=HEADER + ",Viikonpäivä"), '"Viikonpäivä"', "merged")
    assert warned(on_a_day(*(row[:-3] + "X-A" for row in rows), header=HEADER + ",tail"), "rows 2 and 3")
    rows = [rows[0][:-3] + "04.05.", rows[1][:-3] + "05.05."]
    assert warned(on_a_day(*rows, header=HEADER + ",Pvm"), '"Pvm"', "merged")
    dated = [f"ZZ{at},HEL,ARN,14:00,15:00,{day}" for at, day in enumerate(["2026-05-04", "2026-05-05", ""])]
    assert warned(on_a_day(*dated, header=HEADER + ",date"), "no date", ": 4.")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Ankunft", "15:00"),
        ("Saapuu", "15:00"),
        ("Block time", "60"),
        ("Operating company", "ZZ"),
        ("Acft registration mark", "X-A"),
        ("Time zone", "Europe/Helsinki"),
        ("ground cost eur", "7"),
    ],
)
def test_a_column_that_looks_important_and_went_unused(header, cell):
    result = on_a_day(f"ZZ1,HEL,ARN,14:00,{cell},180", header=f"flight,from,to,STD,{header},Seats")
    assert len(result.warnings) == 1 and warned(result, f'"{header}" was not used')


def test_a_column_that_the_user_dropped_is_no_surprise():
    assert not on_a_day("ZZ1,HEL,ARN,14:00,15:00", columns={"arrival": ""}).warnings


def test_actual_times_for_want_of_scheduled_ones():
    assert warned(on_a_day("ZZ1,HEL,ARN,14:00,15:00", header="flight,from,to,STD,ATA"), '"ATA"', "actual")


def test_scheduled_times_that_were_missed_or_have_no_partner():
    row, start = "ZZ1,HEL,ARN,14:20,15:20,14:00", "flight,from,to,Departure,Arrival,"
    assert warned(on_a_day(row, header=start + "First scheduled dep"), '"First scheduled dep" was not used')
    assert warned(on_a_day(row, header=start + "STD"), "different kinds")


def test_swapped_airports():
    airports = InputFile.of_bytes("airports.csv", b"airport,lat,lon\nHEL,24.96,60.32")
    assert warned(imported(sample("dotted-clock"), airports=airports), "row 2 (HEL)", "swapped")


def test_sectors_that_miss_the_traffic():
    swapped = imported(EUROPE, sectors=EUROPE.with_name("swapped.geojson"))
    assert warned(swapped, "No flight crosses", '"WEST"', "swapped")
    assert warned(imported(EUROPE, sectors=[box("FAR", -100, 30, -90, 40)]), "No flight", "another region")
    right = [box("WEST", -2, 47, 4, 54), box("EAST", 4, 47, 10, 54)]
    assert not imported(EUROPE, sectors=right).warnings
    assert warned(imported(EUROPE, sectors=[right[0], box("EAST", 47, 4, 54, 10)]), '"EAST"', "swapped")


@pytest.mark.parametrize(
    ("bounds", "cause"), [((4e5, 5e6, 5e5, 6e6), "projected"), ((30, -100, 40, -95), "swapped")]
)
def test_sectors_that_are_not_in_degrees(bounds, cause):
    file = InputFile.of_bytes("mine.geojson", shapely.to_geojson(shapely.box(*bounds)).encode())
    with pytest.raises(InputError, match=f"feature 1.*{cause}"):
        imported(EUROPE, sectors=file)


def test_a_covered_sector_is_named():
    result = imported(sample("sectors-stacked"), sectors=FAULTS / "sectors-stacked" / "stack.geojson")
    assert warned(result, "no airspace", '"LOW" is covered by "HIGH"')


def test_a_real_day_raises_no_alarm(shared):
    assert not imported(shared / "data" / "schedules" / "bts_2024-09-06.csv.gz", import_bts).warnings
