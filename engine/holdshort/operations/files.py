"""Applied initiatives as a folder: a plan, with what a traffic manager would send out."""

from pathlib import Path

from holdshort.files.formats.initiatives_file import INITIATIVES_FILE, initiatives_text
from holdshort.files.formats.plan_folder import KIND, result_files
from holdshort.files.formats.scenario_folder import scenario_to_zip
from holdshort.files.writing.saving import write_folder
from holdshort.files.writing.tables import csv_bytes
from holdshort.operations.applying import Applied

ROUTED_SCENARIO = "scenario.zip"
SPREADSHEET_SLOTS = "slots_for_spreadsheets.csv"


def applied_files(applied: Applied) -> dict[str, bytes]:
    """Where reroutes added filed routes, the scenario that has them is included."""
    files = result_files(applied.result)
    files[INITIATIVES_FILE] = initiatives_text(applied.initiatives).encode("utf-8", "replace")
    files["slots.csv"] = csv_bytes(applied.slots, verbatim=True)
    files[SPREADSHEET_SLOTS] = slots_for_spreadsheets(applied)
    files["advisories.txt"] = applied.advisories.encode("utf-8", "replace")
    files["programs.csv"] = csv_bytes(applied.programs)
    if applied.result.details.get("added_routes"):
        files[ROUTED_SCENARIO] = scenario_to_zip(applied.scenario)
    return files


def slots_for_spreadsheets(applied: Applied) -> bytes:
    """As slots.csv, but no name in it can run as a formula."""
    return csv_bytes(applied.slots)


def save_applied(applied: Applied, path: str | Path) -> None:
    """Write applied initiatives as a plan's folder, with their slot list and advisories.

    Parameters
    ----------
    applied
        What `apply_initiatives` returned.
    path
        The folder.
    """
    write_folder(path, applied_files(applied), KIND)
