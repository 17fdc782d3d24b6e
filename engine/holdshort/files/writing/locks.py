"""A lock between threads and processes that leaves no file behind.

The operating system holds the lock, so it ends with its process, however that dies. filelock's `FileLock`
would leave its file in the user's folder, so this uses the library's lock on a descriptor instead.
"""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_POLL_SECONDS = 0.01
_TRIES_TO_OPEN = 5  # Windows denies access to a file for the moment in which another process deletes it


@contextmanager
def locked(file: Path, patience_seconds: float) -> Iterator[bool]:
    """Hold a lock on `file`, which exists only meanwhile. Raises TimeoutError if another holds it too long.

    Yields False where no lock can be had: in a folder that is closed to us, or on a disk that has no locks.
    """
    from filelock import lock_descriptor

    deadline = time.monotonic() + patience_seconds
    while (descriptor := _open(file)) is not None:
        with ExitStack() as stack:
            stack.callback(os.close, descriptor)
            try:
                is_ours = lock_descriptor(descriptor, blocking=False)
            except OSError:  # some network drives
                _delete(file)
                break
            # Its last holder may have deleted the file since we opened it, and that lock guards nothing.
            if is_ours and _is_still(file, descriptor):
                stack.pop_all()
                try:
                    yield True
                finally:
                    _release(file, descriptor)
                return
        if time.monotonic() >= deadline:
            raise TimeoutError(errno.ETIMEDOUT, "another save of it is still under way")
        time.sleep(_POLL_SECONDS)
    yield False


def _open(file: Path) -> int | None:
    for _ in range(_TRIES_TO_OPEN):
        try:
            descriptor = os.open(file, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
        except PermissionError:
            time.sleep(_POLL_SECONDS)
        else:
            with suppress(OSError, AttributeError):  # in a shared folder, the next save may be another user's
                os.fchmod(descriptor, 0o666)
            return descriptor
    return None


def _is_still(file: Path, descriptor: int) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), file.stat())
    except FileNotFoundError:
        return False


def _release(file: Path, descriptor: int) -> None:
    from filelock import unlock_descriptor

    if os.name != "nt":
        _delete(file)  # while it is still ours
    with suppress(OSError):
        unlock_descriptor(descriptor)
    os.close(descriptor)
    if os.name == "nt":
        _delete(file)  # Windows deletes it only if nobody has it open


def _delete(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
