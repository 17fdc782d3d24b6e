"""What a kernel that recurses, or calls many helpers, needs to run and to compile quickly.

numba passes a NamedTuple by value, every array's header included. A `reference` reads like the tuple but
is one pointer, and lives as long as the kernel that made it. numba also infers a function's types all over
again at each of its calls to itself, which `recurse` avoids.
"""

from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from holdshort.runtime.compiled import Function, inner, intrinsic


def helper(function: Function) -> Function:
    """As `inner`, but compiled once: it takes every integer as 64 bits, even a constant."""
    compiled: Any = inner(function)
    template_for = compiled.get_call_template

    def with_wide_integers(arguments: Any, keywords: Any) -> Any:
        return template_for(
            [types.int64 if isinstance(own, types.Integer) else own for own in arguments], keywords
        )

    compiled.get_call_template = with_wide_integers
    return cast(Function, compiled)


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    def field(self, name: str) -> types.Type:
        found = self.target[self.target.fields.index(name)]
        return _Reference(found) if isinstance(found, types.BaseNamedTuple) else found

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Reference{self.target.instance_class.__name__}", ()


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, own: _Reference) -> None:
        super().__init__(manager, own, manager.lookup(own.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, own: _Reference, name: str) -> types.Type:  # type: ignore[override]
        return own.field(name)


@lower_getattr_generic(_Reference)
def _read_field(_context: Any, builder: Any, own: _Reference, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, own.target.fields.index(name))
    return address if isinstance(own.field(name), _Reference) else builder.load(address)


@intrinsic
def reference(_: Any, value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return cgutils.alloca_once_value(builder, values[0])

    return _Reference(value)(value), generate


@intrinsic
def recurse(_: Any, search: Any, state: Any, cutoff: Any) -> Any:
    """Call the function in which this stands, once inlined. It takes a reference, ints and a cutoff.

    It returns what the cutoff is: a float, or lanes of them.
    """
    signature = cutoff(search, types.UniTuple(types.int64, len(state)), cutoff)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return context.call_conv.call_function(builder, builder.function, cutoff, signature.args, values)[1]

    return signature, generate
