"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A folder, a zip, or the name of a bundled sample.")
]
OutOption = Annotated[
    Path,
    typer.Option(
        "--out", metavar="DIR", help="Where to write. Only this command's earlier output is replaced."
    ),
]
