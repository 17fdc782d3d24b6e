"""Files that users give us, on disk, uploaded or packed. Nothing is ever unpacked onto the disk."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, Self

from holdshort.errors import InputError
from holdshort.scenario.ceilings import MEGABYTE, require_at_most
from holdshort.scenario.problems import quoted

ZIP = b"PK\x03\x04"
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MOST_LAYERS = 3
_DAMAGE = (EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, NotImplementedError)


@dataclass(frozen=True)
class InputFile:
    """A name for messages, and a way to open the content any number of times."""

    name: str
    open: Callable[[], IO[bytes]]

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> Self:
        return cls(name, partial(io.BytesIO, data))


Source = str | Path | InputFile


def name_of(source: Source) -> str:
    return source.name if isinstance(source, InputFile) else str(source)


def input_file(source: Source) -> InputFile:
    if isinstance(source, InputFile):
        return source
    path = Path(source).expanduser()
    with reading(str(source)):
        if path.is_dir():
            raise InputError(f"{source} is a folder, where a file is needed.")
        if not path.is_file():
            raise InputError(f"{source}: there is no such file.")
    return InputFile(path.name, lambda: path.open("rb"))


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn the faults of a disk or of an archive into input errors."""
    try:
        yield
    except (*_DAMAGE, OSError) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise InputError(f"{name} cannot be read: {cause}.") from None


@contextmanager
def unpacked(file: InputFile, ceiling: str = "megabytes") -> Iterator[io.BufferedReader]:
    """The content, out of any gz, bz2, xz or one-file zip around it. Reading past the ceiling is refused."""
    with reading(file.name), ExitStack() as stack:
        stream = stack.enter_context(file.open())
        if not isinstance(stream, zipfile.ZipExtFile):
            require_at_most(ceiling, stream.seek(0, io.SEEK_END) / MEGABYTE, file.name)
        for _ in range(_MOST_LAYERS):
            stream.seek(0)
            magic = stream.read(8)
            stream.seek(0)
            opener = next((way for mark, way in _COMPRESSIONS.items() if magic.startswith(mark)), None)
            if opener is not None:
                stream = stack.enter_context(opener(stream))
            elif magic.startswith(ZIP) and not _is_workbook(
                members := zip_members(stream, file.name, ceiling)
            ):
                stream = stack.enter_context(_only_member(members, file.name).open())
            else:
                break
            stream = io.BufferedReader(_Capped(stream, ceiling, file.name))
        stream.seek(0)
        yield io.BufferedReader(_Capped(stream, ceiling, file.name), MEGABYTE)


def content(file: InputFile, ceiling: str = "megabytes") -> bytes:
    with unpacked(file, ceiling) as stream:
        return stream.read()


def zip_members(stream: IO[bytes], name: str, ceiling: str = "megabytes") -> dict[str, InputFile]:
    """A zip's files by their path inside it, without what an operating system slips in."""
    try:
        archive = zipfile.ZipFile(stream)
    except ValueError as error:
        raise zipfile.BadZipFile(error) from None
    entries = archive.infolist()
    require_at_most("files in a zip", len(entries), name)
    require_at_most(ceiling, sum(entry.file_size for entry in entries) / MEGABYTE, f"{name}, unpacked")
    members = {}
    for entry in entries:
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts:
            raise InputError(f"{name} holds {quoted(entry.filename)}, which points outside the zip.")
        if entry.flag_bits & 1:
            raise InputError(f"{name} is protected by a password. Unpack it first.")
        if path.name and not (entry.is_dir() or path.name.startswith(".") or "__MACOSX" in path.parts):
            members[str(path)] = InputFile(path.name, partial(_open_member, archive, entry))
    return members


def _open_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    try:
        return archive.open(entry)
    except (ValueError, OverflowError) as error:
        raise zipfile.BadZipFile(error) from None


def _is_workbook(members: dict[str, InputFile]) -> bool:
    """Or another office document, which its reader then names."""
    return not members.keys().isdisjoint(("[Content_Types].xml", "mimetype", "Index/Document.iwa"))


def _only_member(members: dict[str, InputFile], name: str) -> InputFile:
    """BTS downloads come with a readme, or with a Documentation.csv or Term.csv that describes them."""
    asides = ("readme", "documentation", "term.", "license", "licence")
    wanted = [file for file in members.values() if not file.name.lower().startswith(asides)]
    if len(wanted) != 1:
        names = ", ".join(quoted(file.name) for file in wanted[:5])
        raise InputError(f"{name} holds {len(wanted)} files, where one is needed{names and ': '}{names}.")
    return wanted[0]


class _Capped(io.RawIOBase):
    """A stream that refuses to go past a ceiling, since a gz does not say how large it is unpacked."""

    def __init__(self, stream: IO[bytes], ceiling: str, name: str) -> None:
        self._stream, self._ceiling, self._name = stream, ceiling, name

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._stream.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            while self.read(MEGABYTE):
                pass
        return self._stream.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        require_at_most(self._ceiling, self.tell() / MEGABYTE, f"{self._name}, unpacked")
        buffer[: len(data)] = data
        return len(data)
