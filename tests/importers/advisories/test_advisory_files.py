"""Advisories from several files, and from copies in other formats. The texts are made up."""

import csv
import html
import io
import json
import zipfile
from itertools import permutations

import pytest

from holdshort import InputError, import_advisories
from holdshort.files.formats.initiatives_file import load_initiatives
from holdshort.importers import read_advisories
from tests.support.advisories import FAULTS, at, cancellation, program, reroute, stop
from tests.support.files import command

TEXTS = [stop(), program(comments="LOW POPUP, TIME PLUS 30"), cancellation(sent="1600"), reroute()]


def as_csv(rows, **options):
    file = io.StringIO()
    csv.writer(file, **options).writerows(rows)
    return file.getvalue()


def test_json_lines_are_read():
    found = import_advisories(FAULTS / "advisories-json-lines/advisories.jsonl")
    (one,) = found.initiatives
    assert (one.name, one.routes, one.issued) == ("PLAINS_TEST", ("DSM OBH LBF",), at(20, 30))
    assert found.warnings == ()


COPIES = {
    "json lines": "\n".join(json.dumps({"id": "A1", "text": text, "url": "/adv?n=1"}) for text in TEXTS),
    "json list": json.dumps(TEXTS),
    "nested json": json.dumps(
        {"count": 4, "data": [{"advisory": {"raw": text}} for text in TEXTS]}, indent=2
    ),
    "json of lines": json.dumps([{"lines": text.split("\n")} for text in TEXTS]),
    "title apart": json.dumps([dict(zip(("title", "body"), t.split("\n", 1), strict=True)) for t in TEXTS]),
    "title twice": json.dumps([{"text": text, "title": text.split("\n")[0]} for text in TEXTS]),
    "html in json": json.dumps([{"page": f"<pre>{html.escape(text)}</pre>"} for text in TEXTS]),
    "a piece of json": json.dumps("".join(TEXTS))[1:-1],
    "csv": as_csv([("day", "text", "source"), *(("2026-07-08", text, "FAA") for text in TEXTS)]),
    "csv of one column": as_csv([[text] for text in TEXTS]),
    "tsv": as_csv([("title", "body"), *(text.split("\n", 1) for text in TEXTS)], delimiter="\t"),
    "html": "".join(f"<pre>{html.escape(text)}</pre>" for text in TEXTS),
    "entities": html.escape("".join(TEXTS)),
    "xml": "".join(f"<c:advisoryText>{html.escape(text)}</c:advisoryText>" for text in TEXTS),
}


@pytest.mark.parametrize("kind", COPIES)
def test_a_copy_in_another_format_reads_as_the_text(kind):
    found = read_advisories(COPIES[kind])
    assert (found.initiatives, found.warnings) == (read_advisories("".join(TEXTS)).initiatives, ())


def test_remarks_under_a_key_of_their_own_and_damaged_lines_are_not_lost():
    lines = [json.dumps({"text": stop(), "remarks": "JETS ONLY"}), json.dumps({"text": program()})[:-9]]
    damaged, remark = read_advisories("\n".join(lines)).warnings
    assert "line 2 is not valid JSON" in damaged
    assert "JETS ONLY" in remark


def test_files_give_the_same_in_any_order_and_the_fullest_copy_counts(tmp_path):
    texts = [
        stop(),
        program(comments="GS CANCELLED") + reroute().partition("081400")[0],
        program() + reroute(),
    ]
    files = [tmp_path / f"{number}.txt" for number in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    (found,) = {import_advisories(order) for order in permutations(files)}
    assert {(one.kind, one.issued, one.cancelled) for one in found.initiatives} == {
        ("ground_stop", at(15), at(15, 30)),
        ("gdp", at(15, 30), None),
        ("reroute", at(14), None),
    }
    assert (len(found.initiatives), found.warnings) == (3, ())


def test_the_command_takes_files_folders_and_zips_and_can_be_run_again(capsys, tmp_path):
    folder, packed, file = tmp_path / "day", tmp_path / "more.zip", tmp_path / "last.txt"
    (folder / "morning").mkdir(parents=True)
    (folder / "morning/stop.txt").write_text(stop(), "utf-16")
    (folder / "notes.txt").write_text("Bring coffee.")
    (folder / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    (folder / ".DS_Store").write_bytes(b"\0\0\0\1")
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.txt", program())
        archive.writestr("b.txt", reroute())
    file.write_text(cancellation())
    out = folder / "initiatives.toml"
    for _ in range(2):
        status, printed = command(capsys, "import-advisories", file, folder, packed, "--out", out)
        assert (status, printed.count("Warning")) == (0, 2)
        assert "notes.txt holds no advisory" in printed and "logo.png is" in printed
        assert [one.cancelled for one in load_initiatives(out)] == [at(15, 30), None, None]


def test_a_missing_file_or_nothing_to_read_is_refused(tmp_path):
    with pytest.raises(InputError, match="no text file in"):
        import_advisories(tmp_path)
    for name in "ab":
        (tmp_path / name).write_text("Nothing today.")
    with pytest.raises(InputError, match="None of the 2 files holds an advisory"):
        import_advisories(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        import_advisories([tmp_path / "a", tmp_path / "c"])
