"""The errors that are the user's to mend, as opposed to faults of ours."""

from collections.abc import Iterable

MOST_SHOWN = 30


class InputError(ValueError):
    """Bad input. Each of `problems` is a sentence that names the file, the row and the cause."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        hidden = len(self.problems) - MOST_SHOWN
        return "\n".join([*self.problems[:MOST_SHOWN], *([f"… and {hidden:,} more."] if hidden > 0 else [])])


class UnsupportedError(InputError):
    """A method was asked for something that it cannot honour."""
