"""Every table of kinds has every kind, and a kind that one lacks is refused."""

from typing import Literal

import pytest

from holdshort import InputError
from holdshort.files import save_initiatives
from holdshort.importers import advisories_text
from holdshort.instance import instance_of
from holdshort.operations import apply_initiatives, footprint_of, short_title, summary_of, with_value
from holdshort.operations.kinds.table import TABLE
from holdshort.scenario import KINDS, GroundDelayProgram, GroundStop, Initiative, is_about
from holdshort_dashboard.operations.kinds import FORMS, new_draft
from tests.support.initiatives import window
from tests.support.tiny import AIRPORTS, at, tiny_scenario


class Curfew(Initiative):
    TITLE = "Curfew"
    ADVISORY = GroundStop.ADVISORY

    kind: Literal["curfew"] = "curfew"


CURFEW = Curfew(name="Night", **window(0, 6))
USES = {
    "issue": lambda: apply_initiatives(tiny_scenario(0), [CURFEW]),
    "title": lambda: short_title(CURFEW),
    "summary": lambda: summary_of(CURFEW),
    "footprint": lambda: footprint_of(instance_of(tiny_scenario(0)), CURFEW),
    "sweep": lambda: with_value(CURFEW, "rate", 10),
    "advisory": lambda: advisories_text([CURFEW]),
    "form": lambda: new_draft("curfew", at(0)),
}


def test_every_table_has_every_kind():
    assert TABLE.keys() == FORMS.keys() == KINDS.keys()


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("has_a_model", [False, True])
def test_a_kind_that_a_table_lacks_is_refused(use, has_a_model, monkeypatch):
    if has_a_model:
        monkeypatch.setitem(KINDS, "curfew", Curfew)
    with pytest.raises(InputError, match='kind "curfew" is not supported'):
        USES[use]()


def test_a_kind_that_could_not_be_read_again_is_not_saved(tmp_path):
    with pytest.raises(InputError, match='kind "curfew" is not supported'):
        save_initiatives([CURFEW], tmp_path / "initiatives.toml")
    assert not list(tmp_path.iterdir())


def test_a_note_knows_which_initiatives_it_is_about():
    program = GroundDelayProgram(name="One", airport=AIRPORTS[0], rates=[6], **window(0, 12))
    revision = program.replace(name="Two", issued=at(1))
    idle = GroundStop(name='After "One"', airport=AIRPORTS[1], **window(500, 501))
    notes = apply_initiatives(tiny_scenario(0), [program, revision, idle]).notes
    (overlap,) = (note for note in notes if "overlap" in note)
    (untouched,) = (note for note in notes if "After" in note)
    assert [is_about(overlap, one) for one in (program, revision, idle)] == [True, True, False]
    assert [is_about(untouched, one) for one in (program, revision, idle)] == [False, False, True]
