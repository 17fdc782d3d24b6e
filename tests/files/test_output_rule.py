"""One rule for every output: only our own untouched output is replaced."""

import io
import os
import shutil
import stat
import sys
import zipfile
from pathlib import Path

import pytest

from holdshort import InputError, load
from holdshort.files.library import Library
from holdshort.files.writing.saving import require_writable, write_file, write_folder
from tests.support.files import BTS_DAY, command, scenario_folder
from tests.support.systems import posix_only

OLD = {"a.csv": b"old", "deep/b.csv": b"old"}
NEW = {"a.csv": b"new", "deep/b.csv": b"new"}


def snapshot(folder):
    def content(path):
        return os.readlink(path) if path.is_symlink() else path.is_file() and path.read_bytes()

    return {path: (content(path), path.lstat().st_mode) for path in folder.rglob("*")}


def assert_refused(folder, said, write):
    before = snapshot(folder)
    with pytest.raises(InputError, match=said):
        write()
    assert snapshot(folder) == before


def link_in_place_of_a_file(out):
    shutil.move(out / "a.csv", out.parent / "moved.csv")
    (out / "a.csv").symlink_to(out.parent / "moved.csv")


TOUCHES = {
    "empty": lambda out: (out / "empty").mkdir(),
    "to-folder": lambda out: (out / "to-folder").symlink_to(out.parent),
    "to-nothing": lambda out: (out / "to-nothing").symlink_to("nowhere"),
    ".hidden": lambda out: (out / ".hidden").write_text("mine"),
    ".holdshort-saving-notes": lambda out: (out / ".holdshort-saving-notes").write_text("mine"),
    "pipe": lambda out: os.mkfifo(out / "pipe"),
    "deep/note.txt": lambda out: (out / "deep/note.txt").write_text("mine"),
    "deep/b.csv": lambda out: (out / "deep/b.csv").write_text("mine"),
    "a.csv, which was changed": link_in_place_of_a_file,
    "a.csv, which is write-protected": lambda out: (out / "a.csv").chmod(0o444),
}
ON_POSIX = {"to-folder", "to-nothing", "pipe", "a.csv, which was changed"}
NAMED = [pytest.param(name, marks=[posix_only] * (name in ON_POSIX)) for name in TOUCHES]


@pytest.mark.parametrize("named", NAMED)
def test_whatever_was_done_to_our_folder_is_named_and_kept(tmp_path, named):
    write_folder(tmp_path / "out", OLD, "plan")
    TOUCHES[named](tmp_path / "out")
    assert_refused(tmp_path, f"holds {named}", lambda: write_folder(tmp_path / "out", NEW, "plan"))


@pytest.mark.parametrize("named", NAMED[:6])
def test_a_folder_of_only_subfolders_links_or_hidden_files_is_not_empty(tmp_path, named):
    (tmp_path / "out").mkdir()
    TOUCHES[named](tmp_path / "out")
    assert_refused(tmp_path, "is not empty", lambda: write_folder(tmp_path / "out", NEW, "plan"))


@posix_only
def test_permissions_and_links_outlast_a_save(tmp_path):
    (tmp_path / "out").mkdir(0o700)
    write_folder(tmp_path / "out", OLD, "plan")
    write_folder(tmp_path / "out.zip", OLD, "plan")
    write_file(tmp_path / "one.toml", b"old", "list")
    modes = {"out/deep": 0o2750, "out/a.csv": 0o600, "out.zip": 0o640, "one.toml": 0o600}
    for name, mode in modes.items():
        (tmp_path / name).chmod(mode)
    for name in ("out", "out.zip", "one.toml"):
        (tmp_path / f"link-{name}").symlink_to(name)
    write_folder(tmp_path / "link-out", NEW, "plan")
    write_folder(tmp_path / "link-out.zip", NEW, "plan")
    write_file(tmp_path / "link-one.toml", b"new", "list")
    modes["out"] = 0o700
    assert {name: stat.S_IMODE((tmp_path / name).stat().st_mode) for name in modes} == modes
    assert [link.is_symlink() for link in tmp_path.glob("link-*")] == [True] * 3
    written = [tmp_path / "out/a.csv", zipfile.Path(tmp_path / "out.zip", "a.csv"), tmp_path / "one.toml"]
    assert [file.read_bytes() for file in written] == [b"new"] * 3


@posix_only
def test_a_link_in_a_circle_is_refused(tmp_path):
    (tmp_path / "out").symlink_to("out")
    assert_refused(tmp_path, "cannot be written", lambda: write_folder(tmp_path / "out", NEW, "plan"))


@pytest.mark.parametrize("marked", ["out", "out/deep"])
def test_on_windows_a_read_only_folder_is_not_protected_but_a_read_only_file_is(
    tmp_path, monkeypatch, marked
):
    """OneDrive marks its folders so, and Python reports the mark as this mode."""
    write_folder(tmp_path / "out", OLD, "plan")
    (tmp_path / marked).chmod(0o555)
    monkeypatch.setattr(sys, "platform", "linux")
    assert_refused(tmp_path, "write-protected", lambda: require_writable(tmp_path / "out", "plan"))
    monkeypatch.setattr(sys, "platform", "win32")
    assert require_writable(tmp_path / "out", "plan") == (tmp_path / "out").resolve()
    (tmp_path / "out/a.csv").chmod(0o444)
    assert_refused(tmp_path, "a.csv, which is write-pro", lambda: require_writable(tmp_path / "out", "plan"))


def test_an_earlier_version_with_read_only_folders_is_removed_on_windows(tmp_path, monkeypatch):
    write_folder(tmp_path / "out", OLD, "plan")
    (tmp_path / "out/deep").chmod(0o555)
    real_rmdir = os.rmdir

    def rmdir_as_on_windows(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWUSR:
            raise PermissionError(13, "Access is denied")
        real_rmdir(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "rmdir", rmdir_as_on_windows)
    monkeypatch.setattr(sys, "platform", "win32")
    write_folder(tmp_path / "out", {"a.csv": b"new"}, "plan")
    assert os.listdir(tmp_path) == ["out"]


def test_an_emptied_folder_takes_another_kind(tmp_path):
    write_folder(tmp_path / "out", {"a.csv": b"old"}, "plan")
    (tmp_path / "out/a.csv").unlink()
    write_folder(tmp_path / "out", NEW, "export")
    assert (tmp_path / "out/a.csv").read_bytes() == b"new"


@pytest.mark.parametrize("step", range(7))
def test_a_failure_while_the_working_folder_is_filled_is_undone(tmp_path, monkeypatch, step):
    monkeypatch.chdir(tmp_path)
    write_folder(".", OLD, "plan")
    calls, real = iter(range(100)), os.replace
    monkeypatch.setattr(
        os, "replace", lambda *both: real("no such file" if next(calls) == step else both[0], both[1])
    )
    assert_refused(tmp_path, "as it was", lambda: write_folder(".", NEW, "plan"))


@pytest.mark.parametrize("is_from_0_1", [False, True])
def test_a_zip_is_replaced_until_a_note_is_added(tmp_path, is_from_0_1):
    out = tmp_path / "out.zip"

    def write_earlier():
        write_folder(out, OLD, "plan")
        if is_from_0_1:
            with zipfile.ZipFile(out, "a") as archive:
                archive.comment = b"Holdshort plan"

    write_earlier()
    write_folder(out, NEW, "plan")
    assert zipfile.Path(out, "a.csv").read_bytes() == b"new"
    write_earlier()
    with zipfile.ZipFile(out, "a") as archive:
        archive.writestr("note.txt", "mine")
    assert_refused(tmp_path, "holds note.txt", lambda: write_folder(out, NEW, "plan"))


def test_an_edit_that_keeps_a_zips_times_and_comment_is_seen(tmp_path):
    out = tmp_path / "out.zip"
    write_folder(out, OLD, "plan")
    with zipfile.ZipFile(io.BytesIO(out.read_bytes())) as ours, zipfile.ZipFile(out, "w") as edited:
        edited.comment = ours.comment
        for entry in ours.infolist():
            edited.writestr(entry, b"own")
    assert_refused(tmp_path, "was changed", lambda: write_folder(out, NEW, "plan"))


def test_a_single_file_is_replaced_only_while_it_is_ours(tmp_path):
    out = tmp_path / "one.toml"
    for data in (b"first", b"second"):
        write_file(out, data, "list")
    assert_refused(tmp_path, "not Holdshort's own other", lambda: write_file(out, b"", "other"))
    assert_refused(
        tmp_path, "not Holdshort's own", lambda: require_writable(tmp_path, "list", single_file=True)
    )
    out.write_text("mine")
    assert_refused(tmp_path, "was changed", lambda: write_file(out, b"third", "list"))


def test_the_library_keeps_what_a_user_put_in_it(tmp_path):
    library, scenario = Library(tmp_path / "saved"), load(scenario_folder(tmp_path / "day"))
    library.save_scenario("Noted", scenario)
    with zipfile.ZipFile(next(library.folder.glob("scenarios/*.zip")), "a") as archive:
        archive.writestr("note.txt", "mine")
    assert_refused(tmp_path, "holds note.txt", lambda: library.save_scenario("Noted", scenario))
    (library.folder / "drafts").mkdir()
    for shelf in ("scenarios", "drafts"):
        os.utime(shutil.make_archive(library.folder / shelf / "own", "zip", tmp_path / "day"), (0, 0))
    assert_refused(tmp_path, "not Holdshort's own", lambda: library.save_scenario("own", scenario))
    library.save_draft("visitor", scenario)
    assert (library.folder / "drafts/own.zip").exists()


def test_a_command_does_not_delete_its_own_input(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    day = Path(shutil.make_archive("day", "zip", scenario_folder(tmp_path / "day")))
    write_folder("revised", {"scenario.zip": day.read_bytes()}, "plan")  # as replan leaves it
    status, said = command(capsys, "solve", "revised/scenario.zip", "--out", "revised")
    assert status == 2 and "which this command reads" in said and Path("revised/scenario.zip").exists()


@pytest.mark.parametrize(
    "words",
    [
        "solve day",
        "flatten day",
        "import-bts bts.csv",
        "import-flights day/flights.csv",
        "import-weather day bts.csv",
        "import-airspace bts.csv",
        "generate V1",
        "frontier day",
        "offload crossings.csv --capacity 1",
        "leases sample",
        "batch day --workers 1",
        "sweep day --vary arrival_rate.BBB --values 6,12",
        "forecast-value day",
        "export day plan",
        "model day --replace",
    ],
)
def test_every_command_refuses_a_folder_that_is_the_users(tmp_path, capsys, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    scenario_folder(tmp_path / "day")
    Path("bts.csv").write_text(BTS_DAY)
    Path("crossings.csv").write_text(
        "flight,carrier,sector,enter,exit\nA,X,S,2026-07-18T12:00Z,2026-07-18T12:10Z\n"
    )
    Path("mine.lp/empty").mkdir(parents=True)
    before = snapshot(tmp_path)
    status, said = command(capsys, *words.split(), "--out", "mine.lp")
    assert status == 2 and "left as it is" in said and snapshot(tmp_path) == before
