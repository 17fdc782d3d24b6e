"""Every integer program can be written for another solver."""

import highspy
import pytest

from holdshort.methods.table import METHODS
from holdshort.methods.table.integer_programs import ProgramMethod
from tests.support.cases import CASES, expected
from tests.support.files import command

DAY = CASES / "two-flights"


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("method", [name for name, one in METHODS.items() if isinstance(one, ProgramMethod)])
def test_the_file_solves_to_the_optimum(method, suffix, capsys, tmp_path):
    path = tmp_path / f"model.{suffix}"
    status, said = command(capsys, "model", DAY, "--method", method, "--out", path)
    assert status == 0 and "variables" in said
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(expected(DAY.name)["cost"])


@pytest.mark.parametrize(
    ("day", "name", "method", "cause"),
    [
        (DAY, "model.txt", "exact", "must end in .lp or .mps"),
        (DAY, "mine.lp", "exact", "exists already"),
        (DAY, "model.lp", "rbs", "has no integer program"),
        (CASES / "forecast-1", "model.lp", "tfmp", "cannot honour forecast trees"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(day, name, method, cause, capsys, tmp_path):
    (tmp_path / "mine.lp").write_text("mine")
    status, said = command(capsys, "model", day, "--method", method, "--out", tmp_path / name)
    assert status == 2 and cause in said
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
