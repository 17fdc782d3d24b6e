"""The two versions that an output carries: its format's, and that of the release which wrote it.

Only the format decides how a file is read. The release is there for people.
"""

from holdshort.errors import InputError
from holdshort.scenario.problems import quoted
from holdshort.version import __version__

FORMAT = 1
JSON_HEADER = {"format": FORMAT, "holdshort_version": __version__}


def toml_header(file_format: int) -> str:
    """The release is a comment, because earlier releases remark on a key that they do not know."""
    return f"format = {file_format}\n# Written by Holdshort {__version__}\n"


def require_known_format(version: object, file: str, newest: int = FORMAT) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"{file}: format {quoted(version)} must be a whole number, such as {FORMAT}.")
    if version > newest:
        raise InputError(
            f"{file} is in format {version}, from a newer Holdshort; this one reads up to format {newest}. "
            "Upgrade Holdshort to open it."
        )
