"""Leases as files."""

from dataclasses import asdict

import pandas as pd

from holdshort.files.versions import JSON_HEADER
from holdshort.files.writing.tables import csv_bytes, json_bytes
from holdshort.files.writing.xlsx import xlsx_bytes
from holdshort.leases.result import Leases

KIND = "leases"


def methods_table(leases: Leases) -> pd.DataFrame:
    """The leases beside every heuristic that their method tried first, best first."""
    rows = [
        {"method": one.method, **one.figures, "seconds": one.seconds}
        for one in (leases, *leases.heuristics.values())
    ]
    return pd.DataFrame(rows).sort_values("objective", kind="stable", ignore_index=True)


def tables(leases: Leases) -> dict[str, pd.DataFrame]:
    return {
        "leases": leases.table,
        "holdings": leases.holdings,
        "hours": leases.hours,
        "carriers": leases.carriers,
        "expiries": leases.expiries,
        "methods": methods_table(leases),
    }


def lease_files(leases: Leases) -> dict[str, bytes]:
    summary = {
        **JSON_HEADER,
        "method": leases.method,
        "status": leases.status,
        **leases.figures,
        "lower_bound": leases.lower_bound,
        "gap": leases.gap,
        "seconds": leases.seconds,
        "terms": asdict(leases.terms),
    }
    files = {
        f"{name}.csv": csv_bytes(table, verbatim=name == "leases") for name, table in tables(leases).items()
    }
    return files | {"summary.json": json_bytes(summary)}


def lease_workbook(leases: Leases) -> bytes:
    return xlsx_bytes({name.capitalize(): table for name, table in tables(leases).items()})
