"""Saving so that nothing is lost: whole or not at all, and never over someone else's files."""

import hashlib
import io
import json
import os
import secrets
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from holdshort.errors import InputError
from holdshort.files.versions import FORMAT, require_known_format

Files = Mapping[str, bytes]  # by their path inside a folder

RECEIPT = ".holdshort.json"  # what wrote a folder, and the digest of each file as written
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")
_STAGING = ".holdshort-saving-"


def write_folder(path: str | Path, files: Files, kind: str) -> None:
    """Make `path` hold just these files, or a zip of them if it ends in .zip.

    `kind` says what they are, such as "plan". Only an untouched earlier output of that kind is replaced.
    """
    target = require_writable(path, kind)
    if target.suffix.lower() == ".zip" and not target.is_dir():
        write_file(target, zip_bytes(files, kind))
        return
    receipt = {"format": FORMAT, "kind": kind, "files": {name: _digest(data) for name, data in files.items()}}
    # A shell's own folder and a mount point cannot be swapped for another, so they are filled in place.
    in_place = target == Path.cwd() or os.path.ismount(target)
    with _writing(path), _staging(target if in_place else target.parent) as staged:
        for name, data in {**files, RECEIPT: json.dumps(receipt, indent=1).encode()}.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            _write_through(staged / name, data)
        (_refill if in_place else _swap)(target, staged)


def write_file(path: str | Path, data: bytes) -> None:
    target = Path(path).expanduser().resolve()
    with _writing(path), _staging(target.parent) as staged:
        _write_through(staged / "file", data)
        os.replace(staged / "file", target)


def zip_bytes(files: Files, kind: str) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _zip_comment(kind)
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def require_writable(path: str | Path, kind: str) -> Path:
    """Refuse a place that `write_folder` would refuse. A command asks this before its long work."""
    with _writing(path):
        target = Path(path).expanduser().resolve()
        if objection := _objection(surviving(target), kind):
            raise InputError(
                f"{path} {objection}, so it is left as it is. Choose another place, or delete it."
            )
        home = next(folder for folder in target.parents or [target] if folder.exists())
        if not home.is_dir() or not (
            os.access(home, os.W_OK) or target == Path.cwd() or os.path.ismount(target)
        ):
            raise InputError(f"{path} cannot be written: {home} is not a folder that you may write in.")
    return target


def surviving(path: Path) -> Path:
    """The folder itself, or its earlier version if a crash came between the two steps of a swap."""
    return _earlier(path) if path.name and not path.exists() and _earlier(path).is_dir() else path


def _objection(target: Path, kind: str) -> str | None:
    if not target.exists():
        return None
    if not target.is_dir():
        return None if _is_our_zip(target, kind) else f"is a file that is not Holdshort's own {kind} output"
    present = (
        (file.relative_to(target).as_posix(), file)
        for file in target.rglob("*")
        if not file.is_dir() and file.name not in _LITTER
    )
    written = _written(target, kind)
    for name, file in present:
        if name.startswith(_STAGING) or (name == RECEIPT and written is not None):
            continue
        if written is None:
            return f"is not empty and is not Holdshort's own {kind} output"
        if name not in written:
            return f"holds {name}, which Holdshort did not write"
        if not file.is_file() or _digest(file.read_bytes()) != written[name]:
            return f"holds {name}, which was changed after Holdshort wrote it"
    return None


def _written(folder: Path, kind: str) -> dict[str, str] | None:
    try:
        receipt = json.loads((folder / RECEIPT).read_bytes())
        version, written = receipt["format"], dict(receipt["files"]) if receipt["kind"] == kind else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
    require_known_format(version, str(folder))
    return written


def _is_our_zip(path: Path, kind: str) -> bool:
    if not (path.suffix.lower() == ".zip" and path.is_file() and zipfile.is_zipfile(path)):
        return False
    with zipfile.ZipFile(path) as archive:
        return archive.comment == _zip_comment(kind)


def _swap(target: Path, staged: Path) -> None:
    earlier = _earlier(target)
    if target.exists():
        shutil.rmtree(earlier, ignore_errors=True)
        os.replace(target, earlier)
    try:
        os.replace(staged, target)
    except BaseException:
        if earlier.exists() and not target.exists():
            os.replace(earlier, target)
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _refill(target: Path, staged: Path) -> None:
    with _staging(target) as earlier:
        for entry in [entry for entry in target.iterdir() if entry not in (staged, earlier)]:
            os.replace(entry, earlier / entry.name)
        for entry in list(staged.iterdir()):
            os.replace(entry, target / entry.name)


@contextmanager
def _staging(home: Path) -> Iterator[Path]:
    staged = home / f"{_STAGING}{secrets.token_hex(4)}"
    staged.mkdir(parents=True)
    try:
        yield staged
    finally:
        shutil.rmtree(staged, ignore_errors=True)


@contextmanager
def _writing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except (OSError, zipfile.BadZipFile) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be written: {cause}. Any earlier version is as it was.") from None


def _write_through(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _earlier(path: Path) -> Path:
    return path.with_name(f".{path.name}.holdshort-earlier")


def _zip_comment(kind: str) -> bytes:
    return f"Holdshort {kind}".encode()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
