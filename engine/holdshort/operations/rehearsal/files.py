"""A rehearsal as a folder."""

from pathlib import Path

from holdshort.files.formats.initiatives_file import INITIATIVES_FILE, initiatives_text
from holdshort.files.formats.plan_folder import KIND as PLAN_KIND
from holdshort.files.formats.plan_folder import result_files
from holdshort.files.formats.scenario_folder import scenario_to_zip
from holdshort.files.versions import JSON_HEADER
from holdshort.files.writing.saving import write_folder
from holdshort.files.writing.tables import csv_bytes, json_bytes
from holdshort.operations.files import ROUTED_SCENARIO
from holdshort.operations.rehearsal.comparison import Comparison
from holdshort.operations.rehearsal.margins import MarginChoice
from holdshort.operations.rehearsal.noise import Shift
from holdshort.operations.rehearsal.result import Rehearsal

KIND = "rehearsal"


def rehearsal_files(found: Rehearsal | Comparison) -> dict[str, bytes]:
    """A comparison has the files of its first subject, and its own tables besides."""
    first = found if isinstance(found, Rehearsal) else next(iter(found.rehearsals.values()))
    summary = {
        **JSON_HEADER,
        "runs": len(first.runs),
        "seed": first.seed,
        "noise": first.noise.model_dump(),
        "planned_cost": first.planned_cost,
        "mean_cost": first.cost,
        "findings": first.sentences + ([] if found is first else found.sentences),
        "notes": found.notes,
    }
    tables = {"runs": first.runs, "spread": first.spread, "at_risk": first.at_risk}
    if len(first.outcomes) > len(first.runs):
        tables["outcomes"] = first.outcomes
    if isinstance(found, Comparison):
        costs = first.runs[["run"]].join(
            [one.runs["cost"].rename(f"cost: {label}") for label, one in found.rehearsals.items()]
        )
        tables |= {"comparison": found.table, "differences": found.differences, "costs": costs}
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return files | {"rehearsal.json": json_bytes(summary)} | _kept_files(first)


def save_rehearsal(found: Rehearsal | Comparison, path: str | Path) -> None:
    """Write a rehearsal's tables, its summary and the plans that it kept.

    Parameters
    ----------
    found
        What `rehearse` or `compare_rehearsals` returned.
    path
        The folder to write.
    """
    write_folder(path, rehearsal_files(found), KIND)


def save_margin_choice(choice: MarginChoice, path: str | Path) -> None:
    """The chosen plan, with margins.csv."""
    write_folder(path, result_files(choice.result) | {"margins.csv": csv_bytes(choice.table)}, PLAN_KIND)


def _kept_files(rehearsal: Rehearsal) -> dict[str, bytes]:
    """A run whose storm was shifted is a plan for a scenario of its own, which goes with it."""
    files: dict[str, bytes] = {}
    for number, result in rehearsal.kept.items():
        assert result.plan is not None
        own = result_files(result)
        if rehearsal.noise.shift(rehearsal.seed, number) != Shift():
            own[ROUTED_SCENARIO] = scenario_to_zip(result.plan.instance.scenario)
        elif rehearsal.initiatives:  # the check reads the routes that they add
            own[INITIATIVES_FILE] = initiatives_text(rehearsal.initiatives).encode("utf-8", "replace")
        files |= {f"runs/{number}/{name}": data for name, data in own.items()}
    return files
