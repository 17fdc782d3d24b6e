"""The files that advisories are read from, out of any folders and zips."""

import os
from collections.abc import Iterable

from holdshort.errors import InputError
from holdshort.files.reading.inputs import InputFile, Source, input_file, name_of
from holdshort.files.reading.text import read_text
from holdshort.files.reading.walking import as_folder, files_in
from holdshort.scenario.ceilings import MEGABYTE, require_at_most

_CEILING = "megabytes of settings or GeoJSON"
_MOST_FILES = 10_000


def texts_of(
    source: Source | Iterable[Source], warnings: list[str], notes: list[str]
) -> list[tuple[str, str]]:
    """Each file's name and text. One in a folder or a zip that cannot be read is only warned of."""
    sources = [source] if isinstance(source, str | os.PathLike | InputFile) else list(source)
    texts, size = [], 0
    for one in sources:
        members = _members(one)
        for file in [input_file(one)] if members is None else members:
            try:
                texts.append((file.name, read_text(file, notes)))
            except InputError as error:
                if members is None:
                    raise
                warnings.append(f"{error} It is left out.")
                continue
            size += len(texts[-1][1])
            require_at_most(_CEILING, size / MEGABYTE, "The advisories together")
    if not texts:
        names = ", ".join(map(name_of, sources))
        raise InputError(
            [*warnings, f"There is no text file in {names}." if names else "Give a file to read."]
        )
    return texts


def _members(source: Source) -> list[InputFile] | None:
    """The files of a folder or a zip; None for a plain file."""
    members = files_in(source, _CEILING, most=_MOST_FILES)
    if members is None or not as_folder(source):
        return None if members is None else list(members.values())
    # A .toml holds the initiatives that an earlier import wrote there.
    return [InputFile(path, file.open) for path, file in members.items() if not path.endswith(".toml")]
