from datetime import UTC, datetime

import pandas as pd
import pytest

from holdshort.scenario.times import AMBIGUOUS, parse_time, parse_times

SPELLINGS = """\
2026-07-18T14:30:00Z | 2026-07-18 14:30 | 2026-07-18t14:30z | 2026-07-18T16:30+02:00 | 2026-07-18T09:30-0500
2026-07-18 14:30:00+00 | 2026-07-18 1430Z | 2026-07-18 14:30 UTC | 2026-07-18 14:30:00.000 GMT
202607181430 | 20260718_1430 | 2026/7/18 14:30 | 18/07/2026 14:30 | 7/18/2026 2:30 PM | 7/18/26 2:30:00 p.m.
18.07.26 14.30 | 18 Jul 2026 14:30 | 18-Jul-26 14:30 | 18JUL26 1430Z | 18JUL2026:14:30:00 | 181430Z JUL 26
July 18, 2026 at 2:30 PM | Sat, 18 Jul 2026 14:30:00 +0000 | 18th July 2026, 14h30 | 1784385000
1784385000000 | 20260718T1430Z | 46221.604166667"""


@pytest.mark.parametrize("text", SPELLINGS.replace("\n", " | ").split(" | "))
def test_usual_spellings_are_the_same_time(text):
    times, _ = parse_times(pd.Series([text]))
    assert times[0] == datetime(2026, 7, 18, 14, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    "text",
    [
        "1430",
        "14:30",
        "2026",
        "2026-02-30 10:00",
        "2026-07-18 25:00",
        "2026-07-18 14:30 EST",
        "now",
        "0026-07-18",
    ],
)
def test_what_is_no_date_and_time_is_not_made_into_one(text):
    assert parse_times(pd.Series([text]))[0].isna().all()


def test_2400_is_the_next_midnight_and_12_am_is_this_one():
    assert parse_time("2026-07-18 24:00") == parse_time("7/19/2026 12:00 AM", day_first=False)


def test_day_and_month_are_never_guessed():
    times, cause = parse_times(pd.Series(["03/04/2026 10:00"]))
    assert times.isna().all() and cause == AMBIGUOUS
    assert parse_times(pd.Series(["03/04/2026 10:00", "13/04/2026 10:00"]))[0][0].month == 4
    assert parse_times(pd.Series(["03/04/2026 10:00", "03/14/2026 10:00"]))[0][0].month == 3
    assert parse_times(pd.Series(["13/04/2026 10:00", "03/14/2026 10:00"]))[0].isna().all()


def test_an_offset_does_not_carry_over_to_the_next_row():
    times, _ = parse_times(pd.Series(["2026-07-18T10:00+02:00", "2026-07-18T10:00"]))
    assert times.dt.hour.tolist() == [8, 10]
