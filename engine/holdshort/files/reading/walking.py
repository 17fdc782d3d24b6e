"""The files in a folder or a zip. Every reader that takes either one walks it here."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from holdshort.errors import InputError
from holdshort.files.reading.inputs import ZIP, InputFile, Source, input_file, reading, zip_members
from holdshort.scenario.ceilings import MEGABYTE, require_at_most


def files_in(
    source: Source,
    ceiling: str = "megabytes",
    *,
    depth: int | None = None,
    most: int | None = None,
    keep_open: ExitStack | None = None,
) -> dict[str, InputFile] | None:
    """The files of a folder or a zip by their paths inside it, or None for any other file.

    Hidden files are passed over. A folder is walked `depth` levels down, and refused if it has over `most`
    files. A zip must stay under the `ceiling`. It is read into memory, unless it is on disk and the caller
    gives a stack in which to `keep_open` the file.
    """
    if folder := as_folder(source):
        files = {}
        with reading(str(source)):
            for path in paths_in(folder, depth):
                files[path.relative_to(folder).as_posix()] = input_file(path)
                if most is not None and len(files) > most:
                    raise InputError(f"{folder} holds more than {most:,} files. Choose a smaller folder.")
        return dict(sorted(files.items()))
    file = input_file(source)
    with reading(file.name), ExitStack() as stack:
        stream = stack.enter_context(file.open())
        if stream.read(len(ZIP)) != ZIP:
            return None
        require_at_most(ceiling, stream.seek(0, io.SEEK_END) / MEGABYTE, file.name)
        stream.seek(0)
        # A zip inside a zip is never left open: each seek in it would unpack it again.
        if keep_open is not None and isinstance(stream, io.BufferedReader):
            keep_open.push(stack.pop_all())
            return zip_members(stream, file.name, ceiling)
        return zip_members(io.BytesIO(stream.read()), file.name, ceiling)


def as_folder(source: Source) -> Path | None:
    """The source's path, if it is a folder on disk."""
    if isinstance(source, InputFile):
        return None
    with reading(str(source)):
        return path if (path := Path(source).expanduser()).is_dir() else None


def paths_in(folder: Path, depth: int | None = None) -> Iterator[Path]:
    """The files that are not hidden, in no order. At a `depth` of 1, only the folder's own."""
    next(folder.iterdir(), None)  # raises if the folder cannot be read, where glob would find it empty
    for pattern in ["**/*"] if depth is None else ["*/" * level + "*" for level in range(depth)]:
        for path in folder.glob(pattern):
            if path.is_file() and not any(step.startswith(".") for step in path.relative_to(folder).parts):
                yield path
