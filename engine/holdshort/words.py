"""Small pieces of English that messages share."""

from collections.abc import Sequence


def listing(names: Sequence[str], most: int = 5, *, total: int | None = None, separator: str = ", ") -> str:
    """Such as "A, B and C", or past `most` names, "A, B and 7 more".

    `total` is how many there are, if `names` holds only the first few. Give another `separator` for names
    that have commas in them.
    """
    shown = list(names[:most])
    if hidden := (len(names) if total is None else total) - len(shown):
        shown.append(f"{hidden:,} more")
    return " and ".join(filter(None, [separator.join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    """Such as "1 flight" or "1,200 flights"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capitalised(text: str) -> str:
    """With its first letter in upper case, and the others as they are."""
    return text[:1].upper() + text[1:]
