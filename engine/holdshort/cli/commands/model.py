"""holdshort model"""

from pathlib import Path
from typing import Annotated

import typer

from holdshort.cli.arguments import ScenarioArgument, pairs
from holdshort.cli.equity_options import equity_from_flags, say_settings
from holdshort.cli.output import load_scenario, say
from holdshort.errors import InputError
from holdshort.methods.table.integer_programs import ProgramMethod


def register(app: typer.Typer) -> None:
    from holdshort.methods.table import METHODS

    names = [name for name, method in METHODS.items() if isinstance(method, ProgramMethod)]
    app.command("model", epilog=f"Methods that have one: {', '.join(names)}.")(model)


def model(
    scenario: ScenarioArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new file whose name ends in .lp or .mps.")],
    method: Annotated[str, typer.Option(metavar="M", help="One of the methods below.")] = "exact",
    max_carrier_cost: Annotated[
        float | None, typer.Option(metavar="X", help="Keep each carrier's cost per flight at or below X.")
    ] = None,
    option: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="One of the method's own options; repeatable."),
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Write over FILE if it exists.")] = False,
) -> None:
    """Write a method's integer program as LP or MPS, for any solver."""
    from holdshort.files.writing.saving import overwrite, require_room
    from holdshort.runtime.mip import model_bytes, size_of
    from holdshort.runtime.mip.export import FORMATS
    from holdshort.solving import program_of

    file_format = out.suffix.lower().removeprefix(".")
    if file_format not in FORMATS:
        raise InputError(f"{out}: the file's name must end in .lp or .mps.")
    target = require_room(out)
    if target.exists() and not target.is_file():
        raise InputError(f"{out} is not a file, so it is left as it is. Choose another name.")
    if target.exists() and not replace:
        raise InputError(f"{out} exists already. Choose another name, or add --replace.")
    options = pairs("--option", option)
    loaded = load_scenario(scenario)
    if loaded.equity.is_active:
        say_settings(loaded.equity, equity_from_flags(loaded.equity, max_carrier_cost=max_carrier_cost))
    program = program_of(loaded, method, max_carrier_cost=max_carrier_cost, options=options)
    overwrite(out, model_bytes(program.model, file_format))
    size = size_of(program.model)
    say(
        f"Wrote {out}: {size.variables:,} variables ({size.integer_variables:,} integer), "
        f"{size.constraints:,} constraints and {size.nonzeros:,} nonzeros."
    )
