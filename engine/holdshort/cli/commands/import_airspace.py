"""holdshort import-airspace"""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from holdshort.cli.output import say, say_table, warn
from holdshort.errors import InputError

KIND = "airspace"
LIST_KIND = "unresolved routes"


def register(app: typer.Typer) -> None:
    app.command("import-airspace")(import_airspace)


def import_airspace(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="NASR's CSV files, or a folder or zip of them; tables of coded and preferred routes.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The airspace file to write.")],
    unresolved: Annotated[
        Path | None, typer.Option(metavar="CSV", help="List every route that does not resolve, and why.")
    ] = None,
) -> None:
    """Make an airspace file from the FAA's current fixes, airways, procedures and routes."""
    import pandas as pd

    from holdshort.airspace.published.store import airspace_bytes
    from holdshort.files.writing.saving import require_writable, write_file
    from holdshort.files.writing.tables import csv_bytes
    from holdshort.importers.airspace import assembly

    require_writable(out, KIND, single_file=True)
    if unresolved and require_writable(unresolved, LIST_KIND, single_file=True) == out.expanduser().resolve():
        raise InputError("--out and --unresolved must be two different files.")
    found = assembly.import_airspace(files)
    write_file(out, airspace_bytes(found.airspace), KIND)
    if unresolved:
        listed = pd.DataFrame(found.unresolved, columns=list(assembly.Unresolved._fields), dtype="str")
        write_file(unresolved, csv_bytes(listed), LIST_KIND)
    rows, causes = [("", "From", "Date", "Count", "Unresolved")], []
    for name, title in assembly.TITLES.items():
        tokens = Counter(route.token for route in found.unresolved if route.table == name)
        count = len(next(iter(found.airspace.tables[name].values())))
        failed = f"{tokens.total():,}" if name in assembly.ROUTE_TABLES else ""
        rows.append(
            (
                title,
                found.files.get(name, "shipped"),
                found.airspace.dates.get(name, ""),
                f"{count:,}",
                failed,
            )
        )
        if tokens:
            causes.append(f"{title} fail most at {assembly.commonest(tokens)}.")
    say_table(rows)
    say()
    warn(found.warnings)
    if causes:
        where = f"They are listed in {unresolved}." if unresolved else "--unresolved CSV lists them."
        causes.append(f"Routes that do not resolve are never flown. {where}")
    for sentence in [*found.notes, *causes]:
        say(f"  - {sentence}")
    say(f"\nThe airspace is in {out}")
