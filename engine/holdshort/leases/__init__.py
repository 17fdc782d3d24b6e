"""Long-term leases of an airport's landing slots, shared out fairly (Zhong 2012, chapter 5).

The names in `__all__` are the public API (docs/leases.md). Each is imported on first use.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "LeaseTerms": "terms",
    "Leases": "result",
    "holdings_at": "holdings",
    "lease_frontier": "frontier",
    "read_holdings": "holdings",
    "sample_holdings": "sample",
    "share_leases": "solving",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
