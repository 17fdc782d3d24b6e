"""The clocks, dates, zones, headers and formats of schedules. Every file here is made up."""

import io
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from holdshort import InputError, import_bts
from holdshort.files.reading.tables import read_table
from holdshort.files.reading.workbooks import sheets_of
from holdshort.scenario.schemas import CAPACITY
from tests.support.schedules import FAULTS, imported, sample, times, warned

NORDIC = {"ZZ1": "04 14:00 04 15:00", "ZZ2": "04 16:30 04 17:30"}
WORKBOOKS = Path(__file__).parent / "workbooks"


def nordic(clocks):
    return [
        ["Flight", "Date", "From", "To", "STD", "STA"],
        ["ZZ1", "2026-05-04", "HEL", "ARN", *clocks[:2]],
        ["ZZ2", "2026-05-04", "ARN", "HEL", *clocks[2:]],
    ]


def as_csv(rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def as_xlsx(rows):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return buffer.getvalue()


def test_a_dotted_clock_on_the_hour():
    result = imported(sample("dotted-clock"))
    assert times(result) == NORDIC and not result.warnings


@pytest.mark.parametrize(
    "clocks",
    [
        "14,00 15,00 16,30 17,30",
        "1,400 1,500 1.630 1.730",
        "14h 15h00 16h30 17H30",
        "1400 1500 1630.0 1730.00",
        "14.00 1500 16:30 1730h",
    ],
)
def test_clocks_as_people_type_them(clocks):
    result = imported(as_csv(nordic(clocks.split())))
    assert times(result) == NORDIC and not result.warnings


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    ("clocks", "first", "second", "is_open"),
    [
        ([14, 15, 16.3, 17.3], "14:00", "16:30", False),
        ([9.05, 10.05, 9.5, 10.5], "09:05", "09:50", False),
        ([9.5, 10.5, 16.75, 17.75], "09:30", "16:45", False),
        ([9.5, 10.5, 14, 15], "09:30", "14:00", True),
        ([9, 10, 14, 15], "09:00", "14:00", True),
        ([5, 105, 930.0, 1030.0], "00:05", "09:30", False),
        ([0.25, 7 / 24, 0.5, 13 / 24], "06:00", "12:00", False),
        ([0, 1 / 24, 23.5 / 24, 24.5 / 24], "00:00", "23:30", False),
    ],
)
def test_clocks_that_are_numbers(save, clocks, first, second, is_open):
    result = imported(save(nordic(clocks)))
    flights = result.scenario.flights
    assert flights["departure"].dt.strftime("%H:%M").tolist() == [first, second]
    assert (flights["arrival"] - flights["departure"] == pd.Timedelta(hours=1)).all()
    assert warned(result, "could also be") == is_open


def test_on_time_data_with_dotted_clocks():
    text = (
        "FL_DATE,CARRIER,FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME\n2024-06-04,ZZ,ZZ1,LGA,BOS,14.00,15.15"
    )
    assert times(imported(text, import_bts)) == {"ZZ1": "04 18:16 04 19:11"}


@pytest.mark.parametrize("local", [True, None])
def test_a_day_is_picked_as_it_is_written(local):
    result = imported(sample("offset-day-pick"), date="2026-05-04", local_times=local)
    assert times(result) == {"ZZ1": "04 15:00 04 16:20", "ZZ2": "05 02:00 05 04:40"} and not result.warnings


@pytest.mark.parametrize(
    "stamp", ["2026-05-05T02:00Z", "1777946400", "1777946400000.0", "1777946400" + "0" * 9]
)
def test_an_absolute_time_is_never_local_but_its_day_may_be(stamp):
    text = f"flight,from,to,departure\nZZ2,LAX,SEA,{stamp}"
    assert times(imported(text, date="2026-05-04", local_times=True))["ZZ2"].startswith("05 02:00")
    assert times(imported(text, date="2026-05-05"))["ZZ2"].startswith("05 02:00")


@pytest.mark.parametrize("local", [True, None])
def test_scheduled_times_of_the_chosen_day(local):
    result = imported(sample("actual-times-other-day"), date="2024-06-04", local_times=local)
    assert times(result) == {"ZZ LGA-ORD": "04 10:10 04 13:15", "ZZ JFK-LAX": "04 14:00 04 20:05"}
    assert set(result.scenario.flights["carrier"]) == {"ZZ"} and not result.warnings


@pytest.mark.parametrize(
    ("other", "scheduled"),
    [
        ("departure,arrival", "Sched. Dep,Sched. Arr"),
        ("ETD,ETA", "SOBT,SIBT"),
        ("dep_time,arr_time", "plannedDepartureTime,plannedArrivalTime"),
        ("actual_out,actual_in", "scheduled_out,scheduled_in"),
        ("Gate departure,Gate arrival", "STD UTC,STA UTC"),
        ("Departure date,Arrival date", "Departure time,Arrival time"),
    ],
)
def test_scheduled_times_win(other, scheduled):
    others = "2026-05-04,2026-05-04" if "date" in other else "14:20,15:20"
    text = f"flight,from,to,{other},{scheduled}\nZZ1,HEL,ARN,{others},14:00,15:00"
    result = imported(text, date="2026-05-04")
    assert times(result) == {"ZZ1": NORDIC["ZZ1"]} and not result.warnings


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Päivä", "2026-05-04", "2026-05-05"),
        ("Day", "4 May 2026", "5 May 2026"),
        ("service_date", "46146", "46147"),
        ("Created,OpDate", "2026-01-01,20260504", "2026-01-01,20260505"),
        ("Date", "2026-05-04T00:00+03:00", "2026-05-05T00:00+03:00"),
        ("dep_year,dep_month,dep_day", "2026,5,4", "2026,5,5"),
        ("Year,Month,Day", "2026,May,4.0", "2026,May,5.0"),
    ],
)
def test_any_column_of_dates_parts_the_days(header, first, second):
    text = f"{header},flight,from,to,STD,STA\n{first},ZZ1,HEL,ARN,1400,1500\n{second},ZZ2,ARN,HEL,1630,1730"
    result = imported(text, date="2026-05-04")
    assert times(result) == {"ZZ1": NORDIC["ZZ1"]} and not result.warnings


def test_dates_are_found_for_a_column_that_the_user_named():
    text = as_csv(nordic([1400, 1500, 1630, 1730])).replace("Date", "Day").replace("STD", "Abflug")
    assert times(imported(text, columns={"departure": "Abflug"})) == NORDIC


@pytest.mark.parametrize(
    ("headers", "clocks", "local"),
    [
        ("STD (UTC),STA (local)", "14:00,17:00", None),
        ("STD (UTC),STA (local)", "14:00,17:00", True),
        ("dep_time_local,arr_time_utc", "17:00,15:00", None),
        ("STD,STA (Z)", "17:00,15:00", True),
        ("STD (UTC+3),STA (CEST)", "17:00,17:00", None),
        ("STD local,STA local,STD UTC,STA UTC", "17:00,17:00,14:00,15:00", None),
    ],
)
def test_each_time_column_has_its_own_zone(headers, clocks, local):
    result = imported(f"flight,from,to,{headers}\nZZ1,HEL,ARN,{clocks}", date="2026-05-04", local_times=local)
    assert times(result) == {"ZZ1": NORDIC["ZZ1"]} and not result.warnings


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Departure Date,Arrival Date", "2026-05-04 14:00,2026-05-04 15:00"),
        ("departure_date_time,arrival_date_time", "1777903200,1777906800"),
        ("Sched dep date,Sched dep time,Sched arr time", "2026-05-04T00:00:00Z,14:00,15:00"),
    ],
)
def test_a_header_that_says_date_may_hold_times(headers, cells):
    assert times(imported(f"flight,from,to,{headers}\nZZ1,HEL,ARN,{cells}")) == {"ZZ1": NORDIC["ZZ1"]}


def test_eurocontrol_headers():
    result = imported(FAULTS / "eurocontrol-opensky-headers" / "rd.csv", day_first=True)
    assert list(times(result).values()) == ["01 07:00 01 08:05", "01 09:00 01 11:35"] and not result.warnings
    flights = result.scenario.flights
    assert flights["carrier"].tolist() == ["ZZA", "ZZB"] and flights["tail"].tolist() == ["XAAAA", "XAAAB"]


def test_opensky_headers():
    result = imported(FAULTS / "eurocontrol-opensky-headers" / "flightlist.csv")
    assert times(result) == {"ZZA12": "03 07:10 03 08:01", "N123ZZ": "03 14:10 03 15:31"}
    flights = result.scenario.flights
    assert flights["carrier"].tolist() == ["ZZA", "Unknown"] and flights["tail"].tolist() == [
        "X-AAAA",
        "N123ZZ",
    ]
    assert not result.warnings
    api = "icao24,firstSeen,estDepartureAirport,lastSeen,estArrivalAirport,callsign\n"
    assert times(imported(api + "abc123,1777903200,EFHK,1777906800,ESSA,ZZ1  ")) == {"ZZ1": NORDIC["ZZ1"]}


def test_nycflights_headers():
    path = sample("nycflights-layout")
    assert times(imported(path)) == {"ZZ101": "04 10:10 04 13:15", "ZZ102": "04 14:00 04 20:05"}
    assert times(imported(path, import_bts)) == {"ZZ101": "04 10:26 04 13:10", "ZZ102": "04 14:19 04 19:59"}


def test_airports_under_the_headers_departure_and_arrival():
    text = "Airline,Flt Nr,Departure,Arrival,Dep time,Arr time\nZZ,1,EFHK,ESSA,14:00,15:00"
    assert times(imported(text, date="2026-05-04")) == {"ZZ1": NORDIC["ZZ1"]}


def test_an_airports_table_may_use_the_other_code(tmp_path):
    (path := tmp_path / "airports.csv").write_text("icao,lat,lon,aar\nEFHK,60.32,24.96,12")
    airports = imported(sample("dotted-clock"), airports=path).scenario.airports
    assert airports.set_index("airport")["arrival_rate"].dropna().to_dict() == {"EFHK": 12}


@pytest.mark.parametrize("name", ["made-up.xls", "made-up.ods"])
def test_other_workbooks(name):
    assert times(imported(WORKBOOKS / name)) == NORDIC


def test_a_percentage_in_another_workbook_is_kept_or_refused():
    assert sheets_of((WORKBOOKS / "made-up.ods").read_bytes(), "mine")["Made up"][1][6] == "50%"
    with pytest.raises(InputError, match="50% cannot be told"):
        read_table(WORKBOOKS / "made-up.xls", CAPACITY)


def test_a_folder_of_parquet_parts(tmp_path):
    with pytest.raises(InputError, match="no parquet parts"):
        imported(tmp_path)
    path = sample("nycflights-layout")
    pd.read_csv(path).to_parquet(tmp_path, partition_cols=["year", "month", "origin"])
    (tmp_path / "_SUCCESS").touch()
    assert times(imported(tmp_path)) == times(imported(path))
    assert times(imported(tmp_path, import_bts)) == times(imported(path, import_bts))


def test_parquet_parts_with_different_columns_and_unix_times(tmp_path):
    flight = {"from": "HEL", "to": "ARN", "departure": 1777903200000.0}
    pd.DataFrame([{"flight": "ZZ1", **flight}]).to_parquet(tmp_path / "a.parquet")
    pd.DataFrame([{"flight": "ZZ2", **flight, "tail": "X-A"}]).to_parquet(tmp_path / "b.parquet")
    flights = imported(tmp_path).scenario.flights
    assert flights["tail"].tolist() == ["", "X-A"] and set(flights["departure"].dt.hour) == {14}
