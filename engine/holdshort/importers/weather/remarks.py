"""What an import has to tell, gathered so that each sentence stands once and names its records."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_NAMED = 4


@dataclass
class Remarks:
    """Ends of sentences about one record: what was assumed, and reasons to doubt it."""

    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_NAMED
    return "; ".join(distinct[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def gathered(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """From (record, remark), a sentence for each remark."""
    records: dict[str, list[str]] = {}
    for record, remark in remarks:
        records.setdefault(remark, []).append(record)
    return [f"{listed(names)}: " + remark for remark, names in records.items()]
