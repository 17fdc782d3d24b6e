"""How hot loops are compiled."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile for calls from Python: cached on disk, and free of the GIL so that threads use every core.

    Reference counting is off (`_nrt`), because it costs an atomic write for every array in every call,
    on which threads contend. So a kernel cannot allocate: its caller hands it all of its arrays.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)
    # The cache lies beside the source or, where that is read-only, in the user's cache folder.
    with contextlib.suppress(RuntimeError):  # raised if neither can be written
        compiled.enable_caching()
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile for calls from kernels only, which saves building the wrappers for Python.

    The cache notices edits to a kernel's own file only: delete `__pycache__` after editing one of these.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, numba.njit(**options)(function))
