"""Advisories in the Command Center's layout. The texts here are made up."""

import base64
from datetime import UTC, datetime, timedelta

import pytest

from holdshort import InputError, import_advisories, load
from holdshort.files.formats.initiatives_file import load_initiatives
from holdshort.importers import advisories_text, read_advisories
from holdshort.scenario import Front, GroundDelayProgram
from tests.support.files import command

GDP = """\
ATCSCC ADVZY 041 EWR/ZNY 12/31/2025 CDM GROUND DELAY PROGRAM
CTL ELEMENT: EWR
ELEMENT TYPE: APT
ADL TIME: 1712Z
ARRIVALS ESTIMATED FOR: 31/2100Z - 01/0059Z
PROGRAM RATE: 28/28/30/36
FLT INCL: ALL CONTIGUOUS US DEP
DEP SCOPE: 900
CANADIAN DEP ARPTS INCLUDED: CYYZ CYUL
MAXIMUM DELAY: 88
IMPACTING CONDITION: WEATHER / SNOW
COMMENTS: TIME PLUS 45.
"""
STOP = """\
ATCSCC ADVZY 050 PHL/ZNY 12/31/2025 CDM GROUND STOP
CTL ELEMENT: PHL
ADL TIME: 1800Z
GROUND STOP PERIOD: 31/1800Z - 31/1930Z
DEP FACILITIES INCLUDED: (Manual) ZDC ZOB ZBW
"""
REROUTE = """\
ATCSCC ADVZY 060 DCC 12/31/2025 ROUTE RQD /FL
NAME: SNOW_TO_BOS
INCLUDE TRAFFIC: KPIT/ZDC/ZI
D DEPARTURES TO KBOS
FLIGHT STATUS: ALL_FLIGHTS
VALID: ETD 312200 TO 010130
MODIFICATIONS:
ROUTES:
ORIG       DEST      ROUTE
----       ----      -----
KPIT ZID   KBOS      >EWC JHW Q82
                     PONCT< JFUND2
ZDC        KBOS      >SIE J121 HTO< OOSHN5
TMI ID: RRDCC060
"""


def at(hour, minute=0):
    return datetime(2025, 12, 31, tzinfo=UTC) + timedelta(hours=hour, minutes=minute)


def as_mail(text):
    head = "Subject: advisory\nContent-Type: text/plain\nContent-Transfer-Encoding: base64\n\n"
    return head + base64.encodebytes(text.encode()).decode()


@pytest.mark.parametrize(
    "text",
    [
        GDP,
        GDP.replace("\n", " ").replace(" CTL", "\nMESSAGE:\nCTL"),
        GDP.replace("PROGRAM RATE: 28/28/3", "PROGRAM RA\nTE: 28/28/3\n").replace("CYUL", "CY\nUL"),
        "<html><script>ADVZY 9</script><p>" + GDP.replace("\n", "<br>").replace(" ", "&nbsp;"),
        "See below.\r\n\r\n> " + GDP.replace("\n", "\r\n> "),
        as_mail(GDP),
        GDP + GDP,
    ],
    ids=["plain", "one line", "broken words", "web page", "quoted", "e-mail", "twice"],
)
def test_a_program_reads_the_same_however_it_was_copied(text):
    found = read_advisories(text)
    expected = GroundDelayProgram(
        **{"name": "EWR GDP 041", "airport": "EWR", "rates": [28, 28, 30, 36], "scope_nm": 900},
        **{"issued": at(17, 12), "start": at(21), "until": at(25), "origins": ["CYYZ", "CYUL"]},
        **{"exempt_minutes": 45, "reason": "WEATHER / SNOW", "comments": "TIME PLUS 45."},
        contiguous_us_only=True,
    )
    assert (found.initiatives, found.warnings) == ((expected,), ())


def test_a_revision_and_a_cancellation_join_their_program_in_any_order():
    revision = GDP.replace("041", "055").replace("1712Z", "1930Z").replace("28/28/30/36", "20")
    ending = "ATCSCC ADVZY 002 EWR/ZNY 01/01/2026 CDM GROUND DELAY PROGRAM CNX\nCTL ELEMENT: EWR\n"
    found = read_advisories(f"{ending}GDP CNX PERIOD: 01/0010Z - 01/0300Z\n{revision}{GDP}")
    assert [(one.name, one.issued, one.rates[0], one.cancelled) for one in found.initiatives] == [
        ("EWR GDP 041", at(19, 30), 20, at(24, 10)),
        ("EWR GDP 041", at(17, 12), 28, None),
    ]


def test_releasing_one_center_keeps_the_others_stopped():
    release = "ATCSCC ADVZY 051 PHL/ZNY 12/31/2025 CDM GS CNX\nGS CNX PERIOD: 31/1840Z - 31/1930Z\n"
    first, second = read_advisories(f"{STOP}{release}RELEASED FACILITIES: ZOB").initiatives
    assert (first.centers, first.until, first.cancelled) == (("ZDC", "ZOB", "ZBW"), at(19, 30), None)
    assert (second.name, second.issued, second.centers) == (first.name, at(18, 40), ("ZDC", "ZBW"))


def test_each_origin_of_a_route_table_gets_its_own_route():
    found = read_advisories(REROUTE)
    assert {(one.origins + one.centers, one.routes) for one in found.initiatives} == {
        (("KPIT",), ("EWC JHW Q82 PONCT JFUND2",)),
        (("ZID",), ("EWC JHW Q82 PONCT JFUND2",)),
        (("ZDC",), ("SIE J121 HTO OOSHN5",)),
    }
    assert {(one.destinations, one.until) for one in found.initiatives} == {(("KBOS",), at(25, 30))}
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STOP.replace("(Manual) ZDC ZOB ZBW", "THOSE OVER THE LAKES"), "OVER THE LAKES"),
        (STOP.replace("ZDC ZOB ZBW", ""), "scope"),
        (STOP.replace("DEP FACILITIES INCLUDED: (Manual) ZDC ZOB ZBW", "FLT INCL: HEAVY JETS"), "HEAVY JETS"),
        (GDP.replace("041", "043").replace("ALL CONTIGUOUS US DEP", "XYZ AND SUBS"), "one airline"),
        (STOP.replace("1930Z", "1975Z"), "1975Z"),
        (STOP.replace("GROUND STOP\n", "OPERATIONS PLAN\n"), "not a ground delay program"),
        (STOP.replace("GROUND STOP\n", "GS CNX\n"), "what it cancels"),
        (REROUTE.replace("RQD", "RMD"), "recommended"),
        (REROUTE.replace("ALL_FLIGHTS", "AIRBORNE"), "in the air"),
        (REROUTE.partition("ORIG")[0], "no route table"),
    ],
)
def test_what_cannot_be_used_is_left_out_by_name_and_the_rest_is_read(text, cause):
    found = read_advisories(f"{text}\n{GDP}")
    assert [one.name for one in found.initiatives] == ["EWR GDP 041"]
    assert cause in found.warnings[-1]
    assert found.warnings[-1].startswith(f"Advisory {text.split()[2]} of 2025-12-31")


@pytest.mark.parametrize(
    ("text", "part"),
    [
        (GDP.replace("MAXIMUM DELAY", "DELAY LIMIT"), "delay limit"),
        (GDP.replace("MAXIMUM DELAY: 88", "AIRCRAFT TYPES: JETS"), "AIRCRAFT TYPES"),
        (GDP.replace("TIME PLUS 45", "ZBW DEPARTURES ARE EXEMPT"), "its comments"),
        (GDP.replace("28/28/30/36", "28/30"), "2 rates for 4 hours"),
        (GDP.replace("CDM ", "CDM PROPOSED "), "only a proposal"),
        (STOP.replace("ZBW", "ZBW EXCEPT KBOS"), "EXCEPT KBOS"),
        (STOP.partition("DEP FAC")[0], "everywhere"),
        (REROUTE.replace("MODIFICATIONS:", "MODIFICATIONS: JETS ONLY"), "JETS ONLY"),
        (REROUTE.replace("ETD", "ETA"), "landings"),
    ],
)
def test_a_part_that_is_not_used_is_named(text, part):
    found = read_advisories(text)
    assert found.initiatives
    assert [part in warning for warning in found.warnings] == [True]


def test_a_flow_program_takes_its_line_from_the_scenario():
    text = GDP.replace("GROUND DELAY", "AIRSPACE FLOW").replace("ELEMENT: EWR", "ELEMENT: FCAX01")
    line = ((-78, 38), (-77, 42))
    day = load("northeast").replace(
        fronts=[Front(name="FCAX01", line=line, width_nm=10, start=at(0), until=at(1))]
    )
    assert "where FCAX01 lies" in read_advisories(text).warnings[0]
    assert [(one.kind, one.line) for one in read_advisories(text, day).initiatives] == [("afp", line)]


def test_text_with_no_advisory_is_refused():
    with pytest.raises(InputError, match="holds no advisory"):
        read_advisories("Dear all, the program is at noon.")


def test_the_command_moves_advisories_onto_a_scenarios_day(capsys, tmp_path):
    source, out = tmp_path / "today.txt", tmp_path / "initiatives.toml"
    source.write_text(GDP + REROUTE, "utf-16")
    command(capsys, "import-advisories", source, "--out", out, "--scenario", "northeast", "--shift", "day")
    program, reroute, *_ = load_initiatives(out)
    landings = load("northeast").flights.query("destination == 'EWR'")["arrival"]
    assert (program.start.hour, reroute.destinations) == (21, ("BOS",))
    assert landings.between(program.start, program.until).sum() > 20


def test_the_real_advisories(shared):
    found = import_advisories(shared / "data/advisories/atcscc.txt")
    read = {one.name: one for one in found.initiatives}
    lga = read["LGA GDP 115"]
    assert (found.count, len(read), sum("left out" in warning for warning in found.warnings)) == (13, 9, 4)
    assert (lga.rates, lga.scope_nm, lga.exempt_minutes) == ((18, 18, 22, 24, 24, 24, 24), 1425, 30)
    assert f"{lga.issued:%d/%H%M} {lga.start:%d/%H%M} {lga.until:%d/%H%M}" == "20/1852 20/2100 21/0400"
    assert (len(read["BOS GDP 070"].centers), len(read["BOS GDP 070"].origins)) == (20, 6)
    assert read["DCA ground stop 002"].start == datetime(2026, 5, 13, 23, 7, tzinfo=UTC)
    assert read["TEB ground stop 067"].centers == ("ZNY",)
    assert read_advisories(advisories_text(found.initiatives)).initiatives == found.initiatives
