"""Sectors as GeoJSON."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from holdshort.errors import InputError
from holdshort.files.reading.geojson import Feature, features_of, parts_of
from holdshort.files.reading.inputs import Source, input_file
from holdshort.files.reading.text import read_json
from holdshort.scenario import Sector
from holdshort.scenario.ceilings import require_at_most
from holdshort.scenario.columns import NO_NUMBER, UNLIMITED
from holdshort.scenario.problems import Problems, quoted
from holdshort.scenario.setting_rules import checked_sectors

_NAME_KEYS = (
    "sector",
    "label",
    "name",
    "sectorid",
    "sectorname",
    "designator",
    "ident",
    "artcc",
    "fir",
    "id",
)


def read_sectors(source: Source, notes: list[str] | None = None) -> tuple[Sector, ...]:
    """Sectors from any GeoJSON of polygons, named by the property that tells them apart best."""
    file, notes = input_file(source), [] if notes is None else notes
    features = features_of(read_json(file, notes), file.name)
    require_at_most("sectors", len(features), file.name)
    _require_degrees(features, file.name)
    names = _names(features, file.name, notes)
    problems = Problems()
    sectors = checked_sectors(
        [
            Sector(
                name,
                _polygons(feature.geometry),
                _number(feature.first("capacity", "cap")),
                _number(feature.first("floorft")),
                _number(feature.first("ceilingft")),
            )
            for name, feature in zip(names, features, strict=True)
        ],
        problems,
        file.name,
    )
    problems.raise_if_any()
    return sectors


def sectors_bytes(sectors: Sequence[Sector]) -> bytes:
    lines = []
    for sector in sectors:
        numbers = {key: getattr(sector, key) for key in ("capacity", "floor_ft", "ceiling_ft")}
        properties = {"sector": sector.name} | {key: n for key, n in numbers.items() if n is not None}
        feature = {"type": "Feature", "properties": properties, "geometry": sector.geometry}
        lines.append(json.dumps(feature, default=lambda number: number.tolist()))
    return ('{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n").encode()


def _require_degrees(features: list[Feature], file: str) -> None:
    """One slip spoils every feature, so it is named once, from the first point that shows it."""
    for feature in features:
        for _, point in parts_of(feature.geometry):
            while isinstance(point, list) and point and isinstance(point[0], list):
                point = point[0]
            if not (
                isinstance(point, list) and len(point) > 1 and all(isinstance(x, int | float) for x in point)
            ):
                continue
            where = f"{file}, feature {feature.number}: its coordinates must be degrees, longitude first"
            if max(abs(point[0]), abs(point[1])) > 1000:
                raise InputError(f"{where}, but {point[:2]} looks projected. Save the file in EPSG:4326.")
            if abs(point[0]) <= 90 < abs(point[1]) <= 180:
                raise InputError(f"{where}, but in {point[:2]} latitude and longitude seem to be swapped.")


def _names(features: list[Feature], file: str, notes: list[str]) -> list[str]:
    def names_by(key: str) -> list[str]:
        values = (feature.properties.get(key, "") for feature in features)
        return [f"{value:g}" if isinstance(value, float) else str(value).strip() for value in values]

    # A feature's own id is a last resort: it is unique even where two sectors share a name by mistake.
    key = max(_NAME_KEYS[:-1], key=lambda key: len(set(names_by(key)) - {""}))
    key = key if any(names_by(key)) else "id"
    names = names_by(key)
    if key == "sector" or not features:
        return names
    if not any(names):
        notes.append(f"{file} names no sectors, so they are numbered S1, S2, …")
        return [f"S{feature.number}" for feature in features]
    if "" in names:
        raise InputError(f"{file}, feature {names.index('') + 1}: it has no {key}, which names the others.")
    notes.append(f"{file}: sectors are named by their property {quoted(key)}.")
    seen: Counter[str] = Counter()
    for at, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            names[at] = f"{name}-{seen[name]}"
            notes.append(
                f"{file}: another sector is called {quoted(name)}, so feature {at + 1} is {names[at]}."
            )
    return names


def _polygons(geometry: Any) -> Any:
    if isinstance(geometry, dict) and geometry.get("type") == "GeometryCollection":
        polygons = [rings for kind, rings in parts_of(geometry) if kind == "Polygon"]
        return {"type": "MultiPolygon", "coordinates": polygons}
    return geometry


def _number(value: Any) -> Any:
    """A number that was saved as text is that number. Other text is left for the check to refuse."""
    if not isinstance(value, str):
        return value
    if value.strip().lower() in NO_NUMBER + UNLIMITED:
        return None
    return (
        float(value.replace(",", "."))
        if re.fullmatch(r"\s*[0-9]+(\.[0-9]+|,[0-9]{1,2})?\s*", value)
        else value
    )
