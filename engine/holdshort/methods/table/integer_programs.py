"""The methods that end in one integer program over the whole airspace."""

from dataclasses import dataclass, field

from holdshort.methods.table.method import Method


@dataclass(frozen=True)
class ProgramMethod(Method):
    """A method with a model to show. `program` is "module:function": (instance, run) to a Program."""

    program: str = field(kw_only=True)


METHODS: list[Method] = []
