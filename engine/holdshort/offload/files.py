"""An offloading frontier as a folder of files."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from holdshort.files.versions import JSON_HEADER
from holdshort.files.writing.tables import csv_bytes, json_bytes
from holdshort.offload.result import Offloading

OFFLOADING_KIND = "offloading"


def offloading_files(offloading: Offloading, settings: Mapping[str, Any] | None = None) -> dict[str, bytes]:
    def by_point(tables: list[pd.DataFrame]) -> pd.DataFrame:
        return pd.concat(dict(enumerate(tables)), names=["point"]).reset_index(level="point")

    numbers = range(len(offloading.points))
    summary = {
        **JSON_HEADER,
        "method": offloading.method,
        "efficiency": offloading.efficiency,
        "measure": offloading.measure,
        "flights": len(offloading.area.flights),
        "unexplored_area": offloading.unexplored_area,
        "seconds": round(offloading.seconds, 3),
        "message": offloading.message,
        **({} if settings is None else {"settings": dict(settings)}),
    }
    return {
        "summary.json": json_bytes(summary),
        "frontier.csv": csv_bytes(offloading.table),
        "offloaded.csv": csv_bytes(by_point([offloading.flights(n) for n in numbers]), verbatim=True),
        "carriers.csv": csv_bytes(by_point([offloading.carriers(n) for n in numbers])),
    }
