"""What an import has to tell, gathered so that each sentence stands once and names its records."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from holdshort.words import listing

MOST_NAMED = 4


@dataclass
class Remarks:
    """Ends of sentences about one record: what was assumed, and reasons to doubt it."""

    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def gathered(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """From (record, remark), a sentence for each remark."""
    records: dict[str, dict[str, None]] = {}  # each record once, in order
    for record, remark in remarks:
        records.setdefault(remark, {})[record] = None
    return [
        f"{listing(list(names), MOST_NAMED, separator='; ')}: " + remark for remark, names in records.items()
    ]
