"""Telling our own untouched output from everything else.

What was written is recorded: in a folder's receipt, in a zip's comment, and in a hidden receipt beside a
single file. Each `…_objection` says why its target may not be replaced, or is None.
"""

import hashlib
import json
import os
import re
import stat
import sys
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

from holdshort.files.versions import JSON_HEADER, require_known_format

RECEIPT = ".holdshort.json"
STAGING = ".holdshort-saving-"  # begins the name of a folder that a save fills before it is moved in
LOCK_NAME = re.compile(rf"{re.escape(STAGING)}(?P<key>[0-9a-f]{{12}})\.lock")  # held by a save
ZIP_MODE = 0o644 << 16
_ZIP_TIME = (1980, 1, 1, 0, 0, 0)
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")  # a file manager leaves these by merely looking
_ADDED, _CHANGED = "which Holdshort did not write", "was changed after Holdshort wrote it"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def receipt_bytes(kind: str, digests: Mapping[str, str]) -> bytes:
    return json.dumps({**JSON_HEADER, "kind": kind, "files": dict(digests)}, indent=1).encode()


def receipt_beside(file: Path) -> Path:
    return file.with_name(f".{file.name}{RECEIPT}")


def zip_comment(archive: zipfile.ZipFile, kind: str) -> bytes:
    listed = [
        (entry.filename, entry.file_size, entry.CRC, entry.comment.hex()) for entry in archive.infolist()
    ]
    return f"Holdshort {kind} {digest(json.dumps(listed).encode())}".encode()


def folder_objection(folder: Path, kind: str) -> str | None:
    if not folder.is_dir():
        return f"is a file that is not Holdshort's own {kind} output"
    its_kind, written = _read(folder / RECEIPT)
    subfolders = {parent.as_posix() for name in written for parent in PurePosixPath(name).parents}
    for entry in _entries(folder):
        name, mode = entry.relative_to(folder).as_posix(), entry.lstat().st_mode
        if its_kind != kind:
            return f"is not empty and is not Holdshort's own {kind} output"
        if name not in (subfolders if stat.S_ISDIR(mode) else written):
            return f"holds {name}, {_ADDED}"
        if not (stat.S_ISDIR(mode) or (stat.S_ISREG(mode) and _digest_of(entry) == written[name])):
            return f"holds {name}, which {_CHANGED}"
        if is_protected(entry):
            return f"holds {name}, which is write-protected"
    return None


def zip_objection(file: Path, kind: str) -> str | None:
    foreign = f"is a file that is not Holdshort's own {kind} output"
    if not file.is_file():
        return foreign
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return foreign
    with archive:
        if archive.comment == zip_comment(archive, kind):
            return None
        undigested = f"Holdshort {kind}".encode()  # as the first release wrote it
        if undigested not in (archive.comment, archive.comment.rpartition(b" ")[0]):
            return foreign
        for entry in archive.infolist():  # a program that adds or edits an entry gives it a time
            if (entry.date_time, entry.external_attr, entry.comment) != (_ZIP_TIME, ZIP_MODE, b""):
                return f"holds {entry.filename}, which was added or changed after Holdshort wrote the zip"
        return None if archive.comment == undigested else _CHANGED


def file_objection(file: Path, kind: str) -> str | None:
    its_kind, written = _read(receipt_beside(file))
    if its_kind != kind or not file.is_file():
        return f"is not Holdshort's own {kind} output"
    return None if _digest_of(file) in written.values() else _CHANGED


def is_protected(path: Path) -> bool:
    """By its mode as well, so that the answer is the same for the superuser.

    On Windows a folder's read-only attribute protects nothing. OneDrive sets it on folders that it keeps.
    """
    if sys.platform == "win32" and path.is_dir():
        return False
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def is_staging(entry: Path) -> bool:
    """Whether it is a save's hidden folder or its lock."""
    return entry.name.startswith(STAGING) and (entry.is_dir() or LOCK_NAME.fullmatch(entry.name) is not None)


def _entries(folder: Path) -> Iterator[Path]:
    """All that a user could miss, at any depth. Links are not followed; an unreadable folder is an error."""
    for entry in sorted(folder.iterdir()):
        if entry.is_symlink():
            yield entry
        elif is_staging(entry):
            continue
        elif entry.is_dir():
            yield entry
            yield from _entries(entry)
        elif entry.name not in _LITTER and not (entry.name.endswith(RECEIPT) and _read(entry)[0]):
            yield entry


def _read(receipt: Path) -> tuple[str | None, dict[str, str]]:
    try:
        content = json.loads(receipt.read_bytes())
        version, kind, written = content["format"], content["kind"], dict(content["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return None, {}
    require_known_format(version, str(receipt.parent))
    return kind, written


def _digest_of(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
