"""Staging a save in a hidden folder, moving it into place, and clearing up after saves that were killed.

A save holds its target's lock from the check of the old version until the new one is in place, so saves of
one target take turns. Its staging folder is named after that lock. Whoever can take the lock therefore knows
that the folder's save is dead, and no live one is ever cleared away.
"""

import hashlib
import os
import re
import secrets
import shutil
import stat
import time
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from holdshort.files.writing.locks import locked
from holdshort.files.writing.receipts import LOCK_NAME, RECEIPT, STAGING, is_staging

PATIENCE_SECONDS = 120  # for another save of the same target
ABANDONED_SECONDS = 3600  # the age at which staging that never had a lock is taken for dead

_ITSELF = "/"  # stands for a folder in its own locks, since no file has this name
_STAGED = re.compile(rf"{re.escape(STAGING)}(?:(?P<key>[0-9a-f]{{12}})-)?[0-9a-f]{{8}}")
_EARLIER = re.compile(r"\.(?P<name>(?!\.\.holdshort-earlier$).+)\.holdshort-earlier")
_NEW, _LEAVING, _LEFT = "new", "leaving", "left"  # inside a staging folder


@dataclass(frozen=True)
class Turn:
    """One save's turn at a target. It stages in `home`, and `key` names its lock, if it got one."""

    home: Path
    key: str | None

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """A path at which to build the new file or folder. Whatever is still there afterwards is removed."""
        folder = self.home / (STAGING + "-".join(filter(None, [self.key, secrets.token_hex(4)])))
        folder.mkdir()
        try:
            yield folder / _NEW
        finally:
            with suppress(OSError):
                _clear_staging(folder)


@contextmanager
def turn_at(target: Path, in_place: bool = False) -> Iterator[Turn]:
    """Wait for any other save of `target`, and clear up after dead ones. Its parent must exist.

    A folder that is filled `in_place` stages inside itself.
    """
    with ExitStack() as stack:
        turn = Turn(target.parent, None)
        if os.access(target.parent, os.W_OK):
            turn = stack.enter_context(_turn(target.parent, target.name))
        if in_place:
            turn = stack.enter_context(_turn(target, _ITSELF))
        elif target.is_dir():  # it may have been the working folder of a save that died
            _sweep(target, held=None)
        yield turn


def surviving(path: Path) -> Path:
    """The folder itself, or its earlier version if a crash came between the two steps of a swap."""
    return _earlier(path) if path.name and not path.exists() and _earlier(path).is_dir() else path


def swap(target: Path, staged: Path) -> None:
    """Put the staged folder in the target's place."""
    earlier = _earlier(target)
    if target.exists():
        _remove(earlier)
        os.replace(target, earlier)
    try:
        os.replace(staged, target)
    except BaseException:
        if earlier.exists() and not target.exists():
            os.replace(earlier, target)
        raise
    _remove(earlier)


def refill(target: Path, staged: Path) -> None:
    """Move the target's files out and the staged ones in, for a folder that cannot be swapped.

    The folder of old files is renamed between the two halves, so that `_clear_staging` can tell after a crash
    whether to go back or to go on.
    """
    leaving = staged.with_name(_LEAVING)
    leaving.mkdir()
    moves = [(entry, leaving / entry.name) for entry in target.iterdir() if not is_staging(entry)]
    moves.append((leaving, staged.with_name(_LEFT)))
    moves += [(entry, target / entry.name) for entry in sorted(staged.iterdir())]
    with ExitStack() as undo:
        for old, new in moves:
            os.replace(old, new)
            undo.callback(os.replace, new, old)
        undo.pop_all()


@contextmanager
def _turn(home: Path, name: str) -> Iterator[Turn]:
    key = _key(name)
    with locked(_lock_file(home, key), PATIENCE_SECONDS) as has_lock:
        turn = Turn(home, key if has_lock else None)
        _sweep(home, turn.key)
        yield turn


def _sweep(home: Path, held: str | None) -> None:
    """Clear what dead saves left in `home`, whatever their targets. `held` is the key of our own lock."""
    try:
        names = [name for name in os.listdir(home) if name.startswith(".")]
    except OSError:  # a folder may take files and yet not list them
        return
    for name in names:
        with suppress(OSError):  # TimeoutError is one, and means that the save is alive
            _clear_if_dead(home / name, held)


def _clear_if_dead(entry: Path, held: str | None) -> None:
    if earlier := _EARLIER.fullmatch(entry.name):
        key = _key(earlier["name"])
    elif found := _STAGED.fullmatch(entry.name) or LOCK_NAME.fullmatch(entry.name):
        key = found["key"]
    else:
        return
    if key is None:
        if entry.stat().st_mtime < time.time() - ABANDONED_SECONDS:
            _clear_staging(entry)
        return
    # Releasing the lock deletes its file, which is all that a lock left by a dead save needs.
    with nullcontext(True) if key == held else locked(_lock_file(entry.parent, key), 0) as is_dead:
        if is_dead and earlier:
            _clear_earlier(entry.with_name(earlier["name"]))
        elif is_dead and entry.is_dir():
            _clear_staging(entry)


def _clear_staging(folder: Path) -> None:
    """Remove it, but first undo or finish a `refill` that was cut short."""
    unmoved = folder / (_NEW if (folder / _LEFT).exists() else _LEAVING)
    for entry in unmoved.iterdir() if unmoved.is_dir() and not folder.is_symlink() else ():
        if not os.path.lexists(folder.parent / entry.name):
            os.replace(entry, folder.parent / entry.name)
    _remove(folder)


def _clear_earlier(target: Path) -> None:
    """Undo or finish a `swap` that was cut short. The earlier version yields only to another of ours."""
    if not os.path.lexists(target):
        os.replace(_earlier(target), target)
    elif (target / RECEIPT).exists():
        _remove(_earlier(target))


def _remove(folder: Path) -> None:
    """As far as the system lets us. Windows removes no folder that is marked read-only, as OneDrive's are."""
    if folder.is_symlink():
        return
    for inner, _, _ in os.walk(folder):
        with suppress(OSError):
            if not (mode := os.stat(inner).st_mode) & stat.S_IWUSR:
                os.chmod(inner, mode | stat.S_IWUSR)
    shutil.rmtree(folder, ignore_errors=True)


def _key(name: str) -> str:
    """The same for names that some file system takes for one, and short whatever the name's length."""
    return hashlib.sha256(os.fsencode(unicodedata.normalize("NFC", name).casefold())).hexdigest()[:12]


def _lock_file(home: Path, key: str) -> Path:
    return home / f"{STAGING}{key}.lock"


def _earlier(path: Path) -> Path:
    return path.with_name(f".{path.name}.holdshort-earlier")
