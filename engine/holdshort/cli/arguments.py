"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from holdshort.errors import InputError

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A folder, a zip, or the name of a bundled sample.")
]
OutOption = Annotated[
    Path,
    typer.Option(
        "--out", metavar="DIR", help="Where to write. Only this command's earlier output is replaced."
    ),
]


def pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    """The values of a repeatable NAME=VALUE option."""
    if bad := [text for text in texts or [] if "=" not in text]:
        raise InputError(f'{flag} "{bad[0]}" must be a name, then =, then a value.')
    return {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in texts or [])}
