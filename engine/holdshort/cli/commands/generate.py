"""holdshort generate"""

from typing import Annotated

import typer

from holdshort.cli.arguments import OutOption
from holdshort.cli.output import say

KIND = "generated scenario"


def register(app: typer.Typer) -> None:
    app.command("generate")(generate)


def generate(
    shape: Annotated[str, typer.Argument(metavar="SHAPE", help="V1 to V7, BGN1 to BGN32, or OAG.")],
    out: OutOption,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Another seed gives another day.")] = 0,
) -> None:
    """Make up a ground-holding day in the shape of one of Guastalla's test cases.

    Each airport gets the tightest arrival capacity that the method priority can meet.
    """
    from holdshort.files.formats.scenario_folder import scenario_files
    from holdshort.files.writing.saving import require_writable, write_folder
    from holdshort.samples import ground_holding

    require_writable(out, KIND)
    day = ground_holding.generate(shape, seed)
    write_folder(out, scenario_files(day), KIND)
    say(f"{day.name}, with {len(day.flights):,} made-up flights, is in {out}")
