"""Use each dependency once, as a user of the installed package would. It writes in the working folder."""

import json
import subprocess
import sys
from pathlib import Path

import distributed
import pandas as pd
from streamlit.testing.v1 import AppTest

import holdshort
import holdshort_dashboard
from holdshort.files.writing.xlsx import xlsx_bytes
from holdshort.runtime.executor import Executor
from holdshort_dashboard.server.app import create_app

CASE = Path(__file__).resolve().parents[1] / "tests" / "cases" / "free-routes-1"
SCHEDULE = """\
flight,carrier,origin,destination,departure,arrival
É1,Société,JFK,ORD,2026-07-18T12:10Z,2026-07-18T14:30Z
É2,Société,ORD,DEN,2026-07-18T16:00Z,2026-07-18T18:30Z
"""


def command(*words: object, status: int = 0) -> str:
    print("holdshort", *words, flush=True)
    program = [sys.executable, "-c", "from holdshort.cli import main; main()", *map(str, words)]
    ran = subprocess.run(program, capture_output=True, text=True, timeout=900)
    assert ran.returncode == status and "Traceback" not in ran.stderr, ran.stdout + ran.stderr
    return ran.stdout + ran.stderr


def commands() -> None:
    assert "import-flights" in command("--help")
    assert "--time-limit" in command("solve", "--help")
    assert "--out" in command("solve", "southwest", status=2)
    command("solve", "southwest", "--gap", 0.05, "--out", "plan")
    command("check", "southwest", "plan")
    command("export", "southwest", "plan", "--out", "export")
    listed = pd.read_excel("export/flights.xlsx", engine="calamine")
    assert len(listed) == len(holdshort.load("southwest").flights)
    command("model", CASE, "--out", "model.lp")
    command("frontier", CASE, "--points", 2, "--workers", 2, "--out", "frontier")
    command("leases", "sample", "--method", "round-robin-2", "--out", "leases")


def methods() -> None:
    scenario, best = holdshort.load(CASE), json.loads((CASE / "expected.json").read_text())["cost"]
    for method in ("exact", "optimize"):
        assert abs(holdshort.solve(scenario, method, gap=0).cost - best) <= 0.02 * best, method


def imports() -> None:
    Path("day.csv").write_text(SCHEDULE, "cp1252")
    table = pd.read_csv("day.csv", encoding="cp1252")
    table.to_parquet("day.parquet")
    Path("day.xlsx").write_bytes(xlsx_bytes({"Flights": table}))
    for name in ("day.csv", "day.parquet", "day.xlsx"):
        scenario = holdshort.import_flights(name).scenario
        holdshort.save(scenario, "day.zip")
        assert holdshort.solve(holdshort.load("day.zip"), "rbs").cost == 0 and len(scenario.flights) == 2


def cluster() -> None:
    here = distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with here, Executor(cluster=here.scheduler_address) as executor:
        assert list(executor.map(abs, [-1, -2])) == [1, 2]


def dashboard() -> None:
    create_app()
    app = AppTest.from_file(
        Path(holdshort_dashboard.__file__).parent / "server" / "script.py", default_timeout=600
    )
    app.session_state["visitor"] = "new"  # there is no browser to say which tab this is
    assert not app.run().exception and app.button


if __name__ == "__main__":
    for part in (commands, methods, imports, cluster, dashboard):
        print(part.__name__, flush=True)
        part()
