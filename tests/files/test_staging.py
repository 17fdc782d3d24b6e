"""Saves of one place take turns, and what a killed save leaves is cleared by the next."""

import errno
import os
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from holdshort import InputError
from holdshort.files.writing.saving import require_writable, write_file, write_folder

PLACES = {"out": ["out"], "out.zip": ["out.zip"], "out.toml": [".out.toml.holdshort.json", "out.toml"]}
PARTS = ("a.csv", "b.csv", "deep/c.csv")

SAVE = f"""
import os, sys
from holdshort.files.writing.saving import write_file, write_folder

def save(place, text):
    if place.endswith(".toml"):
        write_file(place, text.encode(), "plan")
    else:
        write_folder(place, dict.fromkeys({PARTS}, text.encode()), "plan")
"""
KILLED = """
calls = iter(range(1000))
def dying(real):
    return lambda *given, **keys: os._exit(9) if next(calls) == int(sys.argv[2]) else real(*given, **keys)
for name in ("fsync", "replace", "rmdir"):
    setattr(os, name, dying(getattr(os, name)))
save(sys.argv[1], "killed")
"""
PAUSED = """
real = os.fsync
def pausing(descriptor):
    os.fsync = real
    print("paused", flush=True)
    sys.stdin.read()
os.fsync = pausing
save(sys.argv[1], "paused")
"""
OFTEN = """
print("ready", flush=True)
sys.stdin.read()
for number in range(25):
    save(sys.argv[1], f"{os.getpid()} {number}")
"""


def save(place, text):
    if str(place).endswith(".toml"):
        write_file(place, text.encode(), "plan")
    else:
        write_folder(place, dict.fromkeys(PARTS, text.encode()), "plan")


def version(place):
    """The one text that all its parts hold."""
    if place.suffix == ".toml":
        return place.read_text()
    if place.suffix == ".zip":
        with zipfile.ZipFile(place) as archive:
            [text] = {archive.read(name).decode() for name in PARTS}
    else:
        [text] = {(place / name).read_text() for name in PARTS}
    return text


def start(script, *arguments, cwd=None):
    command = [sys.executable, "-c", SAVE + script, *map(str, arguments)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=cwd)


@contextmanager
def paused_save(place, cwd=None):
    with start(PAUSED, place, cwd=cwd) as process:
        process.stdout.readline()
        yield
    assert process.returncode == 0


@pytest.mark.parametrize("place", PLACES)
def test_a_save_that_overtakes_another_locks_nobody_out(tmp_path, monkeypatch, place):
    """The first stops before its last step, and goes on when the second has ended or begun to wait."""
    target, real, may_go_on = tmp_path / place, os.replace, threading.Event()
    save(target, "old")
    with ThreadPoolExecutor(1) as pool:
        second = []

        def replace(old, new):
            if new == target.resolve() and not second:
                second.append(None)
                second.append(pool.submit(save, target, "second"))
                second[1].add_done_callback(lambda _: may_go_on.set())
                may_go_on.wait()
            real(old, new)

        monkeypatch.setattr(os, "replace", replace)
        monkeypatch.setattr("time.sleep", lambda _: may_go_on.set())
        save(target, "first")
        second[1].result()
    assert version(target) == "second"
    save(target, "third")
    assert version(target) == "third" and sorted(os.listdir(tmp_path)) == PLACES[place]


@pytest.mark.parametrize("place", PLACES)
def test_many_threads_and_processes_save_one_place(tmp_path, place):
    target = tmp_path / place
    processes = [start(OFTEN, target) for _ in range(2)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.close()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: save(target, f"thread {number}"), range(50)))
    for process in processes:
        with process:
            assert process.wait() == 0
    assert version(target) and sorted(os.listdir(tmp_path)) == PLACES[place]
    require_writable(target, "plan", single_file=place == "out.toml")


@pytest.mark.slow(but_every=2)
@pytest.mark.parametrize("next_save", ["the same", "another"])
@pytest.mark.parametrize("place", PLACES)
def test_a_save_killed_at_any_step_is_cleared_by_the_next(tmp_path, place, next_save):
    for step in range(100):
        home = tmp_path / str(step)
        save(home / place, "old")
        with start(KILLED, home / place, step) as process:
            if process.wait() == 0:
                break
        assert process.returncode == 9
        if next_save == "another":
            save(home / "z.zip", "other")
            (home / "z.zip").unlink()
            assert version(home / place) in ("old", "killed")
        else:
            save(home / place, "new")
            assert version(home / place) == "new"
        assert sorted(os.listdir(home)) == PLACES[place]
    assert step > 2


@pytest.mark.slow(but_every=2)
@pytest.mark.parametrize("is_next_inside", [True, False])
def test_a_working_folder_killed_at_any_step_becomes_whole_again(tmp_path, monkeypatch, is_next_inside):
    for step in range(100):
        target = tmp_path / str(step) / "out"
        save(target, "old")
        with start(KILLED, ".", step, cwd=target) as process:
            if process.wait() == 0:
                break
        monkeypatch.chdir(target if is_next_inside else tmp_path)
        require_writable(target, "plan")
        assert version(target) in ("old", "killed") and os.listdir(target.parent) == ["out"]
        assert sorted(os.listdir(target)) == [".holdshort.json", "a.csv", "b.csv", "deep"]
    assert step > 12


@pytest.mark.parametrize("place", PLACES)
def test_a_live_save_is_not_swept_however_old_and_holds_up_no_other(tmp_path, place):
    with paused_save(tmp_path / place):
        for entry in (staged := set(tmp_path.iterdir())):
            os.utime(entry, (0, 0))
        save(tmp_path / "z.zip", "other")
        assert staged and set(tmp_path.iterdir()) == staged | {tmp_path / "z.zip"}
    assert version(tmp_path / place) == "paused"


def test_a_save_that_hangs_gets_the_next_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr("holdshort.files.writing.staging.PATIENCE_SECONDS", 0)
    (tmp_path / "out").mkdir()
    with paused_save(".", cwd=tmp_path / "out"), pytest.raises(InputError, match="still under way"):
        save(tmp_path / "out", "second")
    assert version(tmp_path / "out") == "paused"


def test_staging_that_has_no_lock_is_swept_only_when_old(tmp_path):
    """The first release took no locks."""
    names = [".holdshort-saving-0123abcd", ".holdshort-saving-4567abcd", ".holdshort-saving-notes"]
    for name in names:
        (tmp_path / name).mkdir()
        (tmp_path / name / "file").write_text("half")
    for name in names[1:]:
        os.utime(tmp_path / name, (0, 0))
    save(tmp_path / "out", "new")
    assert sorted(os.listdir(tmp_path)) == [names[0], names[2], "out"]


def test_an_earlier_version_does_not_yield_to_a_folder_of_the_users(tmp_path):
    save(tmp_path / "out", "old")
    earlier = (tmp_path / "out").rename(tmp_path / ".out.holdshort-earlier")
    (tmp_path / "out").mkdir()
    save(tmp_path / "z.zip", "other")
    assert version(earlier) == "old"


@pytest.mark.parametrize("place", PLACES)
def test_a_drive_without_locks_still_takes_saves(tmp_path, monkeypatch, place):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("filelock.lock_descriptor", refuse)
    for text in ("old", "new"):
        save(tmp_path / place, text)
    assert version(tmp_path / place) == "new" and sorted(os.listdir(tmp_path)) == PLACES[place]
