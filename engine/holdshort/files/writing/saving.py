"""Saving so that nothing is lost: whole or not at all, and never over someone else's files.

One rule guards every output: we replace only what we wrote as the same `kind` of output, such as "plan",
and what nobody has changed, added to or write-protected since. Anything else is refused. What is replaced
keeps its permissions, and a link to it stays a link. Saves of one place take turns, as `staging.py`
describes. A command asks first, and then writes:

    require_writable(out, KIND, inputs=[scenario])      require_writable(out, KIND, single_file=True)
    ... the long work ...                               ... the long work ...
    write_folder(out, files, KIND)                      write_file(out, data, KIND)
"""

import io
import os
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from holdshort.errors import InputError
from holdshort.files.writing import receipts
from holdshort.files.writing.staging import Turn, refill, swap, turn_at
from holdshort.files.writing.staging import surviving as surviving

Files = Mapping[str, bytes]  # by their path inside a folder


def require_writable(
    path: str | Path, kind: str, *, inputs: Iterable[str | Path | None] = (), single_file: bool = False
) -> Path:
    """Refuse a place that `write_folder` would refuse, or with `single_file`, one that `write_file` would.

    `inputs` are what the command reads. None may lie inside the output, where it would vanish. An input
    may be the output itself, if the rule allows it: that asks for a new version in its place.
    """
    target = _place(path)
    with _writing(path):
        if target.parent.exists():
            with turn_at(target, _is_filled_in_place(target)):
                _require_ours(path, target, kind, inputs, single_file)
    return target


def require_room(path: str | Path) -> Path:
    """Refuse a place where nothing may be written, whoever's it is. Returns it with its links followed."""
    target = _place(path)
    with _writing(path):
        _require_unprotected(path, target)
    return target


def write_folder(path: str | Path, files: Files, kind: str) -> None:
    """Make `path` hold just these files, or a zip of them if it ends in .zip."""
    target = _place(path)
    packed = zip_bytes(files, kind) if _is_zip(target) else None
    with _saving(path, target) as turn:
        _require_ours(path, target, kind)
        if packed is not None:
            _replace_file(turn, target, packed)
        else:
            _replace_folder(turn, target, files, kind)


def write_file(path: str | Path, data: bytes, kind: str) -> None:
    """Write a single file, and a hidden receipt beside it."""
    target = _place(path)
    with _saving(path, target) as turn:
        _require_ours(path, target, kind, single_file=True)
        # The receipt comes first and vouches for both versions, so a crash between the two locks nobody out.
        versions = {"new": data, **({"earlier": target.read_bytes()} if target.exists() else {})}
        _vouch_for(turn, target, versions, kind)
        _replace_file(turn, target, data)


def adopt(path: Path, kind: str) -> None:
    """Give a receipt to a single file that is known by other means to be our untouched output."""
    with _saving(path, target := _resolved(path)) as turn:
        _vouch_for(turn, target, {"earlier": target.read_bytes()}, kind)


def overwrite(path: str | Path, data: bytes) -> None:
    """Write a file in one step, whatever is there. Outside the rule: only for a user's express wish."""
    with _saving(path, target := _resolved(path)) as turn:
        _replace_file(turn, target, data)


def zip_bytes(files: Files, kind: str) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = receipts.ZIP_MODE
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=1)
        archive.comment = receipts.zip_comment(archive, kind)
    return buffer.getvalue()


def _place(path: str | Path) -> Path:
    """The path with its links followed, if its folder takes new files."""
    with _writing(path):
        target = _resolved(path)
        if target.is_symlink():
            raise InputError(f"{path} cannot be written: it is a link that leads back to itself.")
        home = next(folder for folder in target.parents or [target] if os.path.lexists(folder))
        if not target.is_dir() and not (home.is_dir() and os.access(home, os.W_OK)):
            raise InputError(f"{path} cannot be written: {home} is not a folder that you may write in.")
    return target


def _require_unprotected(path: str | Path, target: Path) -> None:
    if target.exists() and receipts.is_protected(target):
        raise InputError(f"{path} is write-protected, so it is left as it is. Choose another place.")


def _require_ours(
    path: str | Path,
    target: Path,
    kind: str,
    inputs: Iterable[str | Path | None] = (),
    single_file: bool = False,
) -> None:
    _require_unprotected(path, target)
    present = target if single_file else surviving(target)
    if not present.exists():
        return
    if single_file:
        objection = receipts.file_objection(present, kind)
    elif _is_zip(present):
        objection = receipts.zip_objection(present, kind)
    else:
        objection = receipts.folder_objection(present, kind)
    for source in filter(None, inputs):
        if (read := _resolved(source)).exists() and any(map(present.samefile, read.parents)):
            objection = objection or f"holds {source}, which this command reads"
    if objection:
        raise InputError(
            f"{path} {objection}, so it is left as it is. Choose another place, or move it away."
        )


def _replace_file(turn: Turn, target: Path, data: bytes) -> None:
    with turn.staging() as staged:
        _write_through(staged, data, like=target)
        os.replace(staged, target)


def _replace_folder(turn: Turn, target: Path, files: Files, kind: str) -> None:
    receipt = receipts.receipt_bytes(kind, {name: receipts.digest(data) for name, data in files.items()})
    with turn.staging() as staged:
        for subfolder in sorted(
            {PurePosixPath(), *(up for name in files for up in PurePosixPath(name).parents)}
        ):
            (staged / subfolder).mkdir()
            _copy_permissions(target / subfolder, staged / subfolder)
        for name, data in {receipts.RECEIPT: receipt, **files}.items():
            _write_through(staged / name, data, like=target / name)
        (refill if turn.home == target else swap)(target, staged)


def _vouch_for(turn: Turn, file: Path, versions: Files, kind: str) -> None:
    digests = {version: receipts.digest(data) for version, data in versions.items()}
    _replace_file(turn, receipts.receipt_beside(file), receipts.receipt_bytes(kind, digests))


def _is_filled_in_place(target: Path) -> bool:
    """A shell's own folder, a mount point and a folder in a locked one cannot be swapped for another."""
    try:
        return target.is_dir() and (
            target.samefile(".") or os.path.ismount(target) or not os.access(target.parent, os.W_OK)
        )
    except FileNotFoundError:  # another save is swapping it just now
        return False


@contextmanager
def _saving(path: str | Path, target: Path) -> Iterator[Turn]:
    with _writing(path):
        target.parent.mkdir(parents=True, exist_ok=True)
        with turn_at(target, _is_filled_in_place(target)) as turn:
            yield turn


@contextmanager
def _writing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{path} cannot be written: {cause}. Any earlier version is as it was.") from None


def _write_through(path: Path, data: bytes, like: Path) -> None:
    with path.open("wb") as file:
        _copy_permissions(like, path)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _copy_permissions(old: Path, new: Path) -> None:
    """Owner, group, mode and access lists, as far as there is an `old` and the system lets us."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(new, -1, old.stat().st_gid)
            os.chown(new, old.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copystat(old, new)
        os.utime(new)


def _resolved(path: str | Path) -> Path:
    return Path(os.path.realpath(os.path.expanduser(path)))


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and not path.is_dir()
