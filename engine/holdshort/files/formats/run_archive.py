"""A run in full: its scenario, its settings, and its result with the prices."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from holdshort.arrays import Floats
from holdshort.errors import InputError
from holdshort.files.formats.plan_folder import plan_files, read_plan, read_result, read_summary, result_files
from holdshort.files.formats.scenario_folder import read_scenario, scenario_files
from holdshort.files.reading.folders import Folder
from holdshort.files.reading.tables import Column, Schema, read_table
from holdshort.files.reading.text import read_json
from holdshort.files.writing.tables import csv_bytes, json_bytes
from holdshort.instance import Instance, instance_of
from holdshort.plan.result import Result
from holdshort.scenario import Scenario

_AXES = ("outcome", "resource", "period")
_PRICES = Schema(
    "prices.csv",
    (*(Column(axis, "number", True) for axis in _AXES), Column("price", "number", True, least=-1e12)),
)


@dataclass(frozen=True)
class SavedRun:
    name: str
    scenario: Scenario
    settings: dict[str, Any]
    result: Result
    facts: dict[str, Any] = field(default_factory=dict)  # those of its entry in the library


def run_files(scenario: Scenario, settings: Mapping[str, Any], result: Result) -> dict[str, bytes]:
    files = _inside("scenario", scenario_files(scenario)) | outcome_files(result)
    return files | {"settings.json": json_bytes(dict(settings))}


def outcome_files(
    result: Result, files_of: Callable[[Scenario], dict[str, bytes]] = scenario_files
) -> dict[str, bytes]:
    """The flattened scenario is kept too: a later release may derive another network from the sectors."""
    files = _inside("plan", result_files(result))
    shown = result.plan or result.fairest
    if shown is not None and shown.instance.flat is not shown.instance.scenario:
        files |= _inside("flat", files_of(shown.instance.flat))
    if result.fairest is not None:
        files |= _inside("fairest", plan_files(result.fairest))
    if result.prices is not None:
        at = np.nonzero(np.isfinite(result.prices) & (result.prices != 0))
        files[_PRICES.file] = csv_bytes(
            pd.DataFrame(dict(zip(_AXES, at, strict=True)) | {"price": result.prices[at]})
        )
    return files


def read_run(name: str, folder: Folder, scenario: Scenario | None = None) -> SavedRun:
    settings = read_json(folder.require("settings", [".json"]), [])
    if not isinstance(settings, dict):
        raise InputError(f"{folder.name}: settings.json must hold one JSON object.")
    scenario = scenario or read_scenario(folder.inside("scenario"), [])
    result = read_outcome(folder, scenario)
    shown = result.plan or result.fairest
    return SavedRun(name, scenario if shown is None else shown.instance.scenario, settings, result)


def read_outcome(folder: Folder, scenario: Scenario | None) -> Result:
    """What `outcome_files` wrote. A plan that no longer fits its scenario is read on the flattened one.

    A result with no plan needs no scenario.
    """
    if scenario is None:
        return read_summary(folder.inside("plan"))
    try:
        return _read_result(instance_of(scenario), folder)
    except InputError:
        if not folder.inside("flat").files:
            raise
    return _read_result(instance_of(read_scenario(folder.inside("flat"), [])), folder)


def _inside(subfolder: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {f"{subfolder}/{name}": data for name, data in files.items()}


def _read_result(instance: Instance, folder: Folder) -> Result:
    fairest = folder.inside("fairest")
    return dataclasses.replace(
        read_result(instance, folder.inside("plan"), allow_declared=True),
        prices=_read_prices(instance, folder),
        fairest=read_plan(instance, fairest) if fairest.files else None,
    )


def _read_prices(instance: Instance, folder: Folder) -> Floats | None:
    if (file := folder.find("prices")) is None:
        return None
    table = read_table(file, _PRICES)
    at = table[list(_AXES)].to_numpy(np.int64)
    prices = np.zeros(instance.resources.capacity.shape)
    if (at >= prices.shape).any():
        raise InputError(f"{folder.name}: {file.name} prices something that the scenario does not have.")
    prices[tuple(at.T)] = table["price"].to_numpy()
    return prices
