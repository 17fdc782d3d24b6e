"""Sectors as GeoJSON."""

import json
from pathlib import Path

from holdshort.scenario import Sector


def read_sectors(path: str | Path) -> tuple[Sector, ...]:
    return tuple(
        Sector(
            next(
                str(f["properties"][key])
                for key in ("sector", "label", "name", "id")
                if key in f["properties"]
            ),
            f["geometry"],
            f["properties"].get("capacity"),
        )
        for f in json.loads(Path(path).read_text())["features"]
    )
