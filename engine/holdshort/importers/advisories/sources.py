"""The files that advisories are read from, out of any folders and zips."""

import io
import os
from collections.abc import Iterable
from pathlib import Path

from holdshort.errors import InputError
from holdshort.files.reading.inputs import ZIP, InputFile, Source, input_file, reading, zip_members
from holdshort.files.reading.text import read_text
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
        names = ", ".join(one.name if isinstance(one, InputFile) else str(one) for one in sources)
        raise InputError(
            [*warnings, f"There is no text file in {names}." if names else "Give a file to read."]
        )
    return texts


def _members(source: Source) -> list[InputFile] | None:
    """The files of a folder or a zip; None for a plain file."""
    if not isinstance(source, InputFile) and (folder := Path(source).expanduser()).is_dir():
        return _files_in(folder)
    file = input_file(source)
    with reading(file.name), file.open() as stream:
        if stream.read(len(ZIP)) != ZIP:
            return None
        require_at_most(_CEILING, stream.seek(0, io.SEEK_END) / MEGABYTE, file.name)
        stream.seek(0)
        return list(zip_members(io.BytesIO(stream.read()), file.name, _CEILING).values())


def _files_in(folder: Path) -> list[InputFile]:
    """With those of its subfolders, but not hidden ones, or the initiatives that an earlier import wrote."""
    files = []
    with reading(str(folder)):
        for path in folder.rglob("*"):
            inner = path.relative_to(folder)
            if path.is_file() and path.suffix != ".toml" and not any(p.startswith(".") for p in inner.parts):
                files.append(InputFile(inner.as_posix(), input_file(path).open))
            if len(files) > _MOST_FILES:
                raise InputError(f"{folder} holds more than {_MOST_FILES:,} files. Choose a smaller folder.")
    return sorted(files, key=lambda file: file.name)
