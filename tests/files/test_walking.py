"""A folder and a zip of it give the same files."""

import shutil
from contextlib import ExitStack

import pytest

from holdshort import InputError
from holdshort.files.reading.walking import files_in

SHOWN = ["a.txt", "sub/b.txt", "sub/deep/c.txt"]


@pytest.fixture
def folder(tmp_path):
    for name in [*SHOWN, ".hidden", "sub/.DS_Store"]:
        (path := tmp_path / "day" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(name)
    return tmp_path / "day"


def texts(files):
    found = {}
    for path, file in files.items():
        with file.open() as stream:
            found[path] = stream.read().decode()
    return found


def test_a_folder_and_its_zip_hold_the_same_files_and_no_hidden_ones(folder):
    packed, wanted = shutil.make_archive(str(folder), "zip", folder), {name: name for name in SHOWN}
    assert texts(files_in(folder)) == texts(files_in(packed)) == wanted
    with ExitStack() as stack:
        assert texts(files_in(packed, keep_open=stack)) == wanted
    assert files_in(folder / "a.txt") is None


def test_a_walk_keeps_to_its_depth_and_its_number_of_files(folder):
    assert [list(files_in(folder, depth=depth)) for depth in (1, 2)] == [SHOWN[:1], SHOWN[:2]]
    assert list(files_in(folder, most=3)) == SHOWN
    with pytest.raises(InputError, match="more than 2 files"):
        files_in(folder, most=2)
