"""The files of weather in a folder, a zip or a KMZ."""

import io
import re
from pathlib import Path

from holdshort.errors import InputError
from holdshort.files.reading.inputs import ZIP, InputFile, Source, input_file, reading, zip_members
from holdshort.importers.weather.kinds import WEATHER_FILE, WHAT_IS_READ, holds_text_bulletins, unread_kind
from holdshort.importers.weather.remarks import listed


def weather_files(source: Source, notes: list[str]) -> list[InputFile]:
    """The source itself, or the files in it that are named as JSON or KML or that hold bulletins as text."""
    return [
        inner
        for file in _files_in(source, notes)
        for inner in (_files_in(file, notes) if _is_kmz(file.name) else [file])
    ]


def _files_in(source: Source, notes: list[str]) -> list[InputFile]:
    name = source.name if isinstance(source, InputFile) else str(source)
    with reading(name):
        members = _members(source, name)
    if members is None:
        return [input_file(source)]
    wanted = [key for key in sorted(members) if WEATHER_FILE.search(key) or _is_bulletin_text(members[key])]
    others = [_with_kind(key, members[key]) for key in sorted(members.keys() - wanted)]
    others.sort(key=lambda label: not label.endswith(")"))
    if not wanted:
        held = f": {listed(others)}" if others else ""
        raise InputError(f"{name} holds no weather that can be read{held}. {WHAT_IS_READ}")
    if _is_kmz(name):  # its other files are icons and pictures, and its own is always called doc.kml
        return [InputFile(Path(name).name if len(wanted) == 1 else key, members[key].open) for key in wanted]
    if others:
        notes.append(f"{listed(others)}: not JSON, KML or the text of bulletins, so passed over.")
    return [InputFile(key, members[key].open) for key in wanted]


def _members(source: Source, name: str) -> dict[str, InputFile] | None:
    """By their paths in the folder or the zip. None for a file that is read whole."""
    if not isinstance(source, InputFile) and (folder := Path(source).expanduser()).is_dir():
        inside = {str(path.relative_to(folder)): path for path in folder.rglob("*") if path.is_file()}
        return {key: input_file(path) for key, path in inside.items() if not re.search(r"(^|[/\\])\.", key)}
    with input_file(source).open() as stream:
        if stream.read(len(ZIP)) != ZIP:
            return None
        stream.seek(0)
        members = zip_members(io.BytesIO(stream.read()), name)
    is_one_file = len(members) == 1 and not any(map(WEATHER_FILE.search, members))
    return None if is_one_file or "[Content_Types].xml" in members else members


def _is_kmz(name: str) -> bool:
    return name.lower().endswith(".kmz")


def _is_bulletin_text(file: InputFile) -> bool:
    try:
        return holds_text_bulletins(file)
    except InputError:
        return False


def _with_kind(name: str, file: InputFile) -> str:
    try:
        kind = unread_kind(file)
    except InputError:
        kind = None
    return f"{name} ({kind[0]})" if kind else name
