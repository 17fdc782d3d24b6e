"""Holdshort: decision support for air traffic flow management.

The names in `__all__` are the public API (docs/python.md). Each is imported on first use, so that
commands start at once.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "InputError": "errors",
    "Scenario": "scenario",
    "Front": "scenario",
    "Envelope": "scenario",
    "Branch": "scenario",
    "Costs": "scenario",
    "Limits": "scenario",
    "Plan": "plan.plan",
    "Result": "plan.result",
    "Progress": "methods.run",
    "solve": "solving",
    "load": "files.scenario_folder",
    "save": "files.scenario_folder",
    "load_result": "files.plan_folder",
    "save_result": "files.plan_folder",
    "check": "plan.check",
    "flatten": "airspace.flatten",
    "import_bts": "files.bts",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'holdshort' has no attribute {name!r}")
    return getattr(import_module(f"holdshort.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
