"""A scenario as a folder of files, or a zip of one."""

import json
from pathlib import Path

import pandas as pd

from holdshort.files.samples import SAMPLES, sample_names
from holdshort.files.sectors import read_sectors
from holdshort.files.settings_file import parse_settings, settings_text
from holdshort.scenario import Scenario
from holdshort.scenario.schemas import TABLES


def load(source: str | Path) -> Scenario:
    folder = SAMPLES / source if not Path(source).exists() and source in sample_names() else Path(source)
    parts = parse_settings((folder / "scenario.toml").read_text(), [])
    for name, schema in TABLES.items():
        if (folder / schema.file).exists():
            parts[name] = pd.read_csv(folder / schema.file, dtype=str, keep_default_na=False)
    if (folder / "sectors.geojson").exists():
        parts["sectors"] = read_sectors(folder / "sectors.geojson")
    return Scenario(**parts)


def save(scenario: Scenario, path: str | Path) -> None:
    folder = Path(path)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "scenario.toml").write_text(settings_text(scenario))
    for name, schema in TABLES.items():
        if len(table := getattr(scenario, name)):
            table.to_csv(folder / schema.file, index=False, date_format="%Y-%m-%dT%H:%M:%SZ")
    features = [
        {"type": "Feature", "properties": {"sector": s.name, "capacity": s.capacity}, "geometry": s.geometry}
        for s in scenario.sectors
    ]
    if features:
        (folder / "sectors.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "features": features})
        )
