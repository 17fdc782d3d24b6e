"""Telling a scenario from a file of US on-time data, where either may give an airport's arrivals."""

import zipfile
from pathlib import Path

from holdshort.errors import InputError
from holdshort.files.formats.scenario_folder import FILE, load
from holdshort.files.samples import sample_names
from holdshort.scenario import Scenario


def is_scenario(source: str) -> bool:
    path = Path(source).expanduser()
    if not path.is_file():
        return path.is_dir() or source in sample_names()
    try:
        with zipfile.ZipFile(path) as archive:
            return any(Path(name).name == FILE for name in archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return path.name == FILE


def schedule_of(source: str, date: str | None, notes: list[str]) -> Scenario:
    if is_scenario(source) or not Path(source).expanduser().exists():
        scenario = load(source, notes)
        if date is not None:
            raise InputError(f"--date picks a day of on-time data, but {source} is a scenario.")
        return scenario
    from holdshort.importers.schedules.bts import import_bts

    imported = import_bts(source, date=date, sectors=())
    if len(imported.left_out):
        notes.append(
            f"{len(imported.left_out):,} rows are left out; holdshort import-bts lists them and why."
        )
    return imported.scenario
