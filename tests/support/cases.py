"""The small scenarios with proven optima."""

import json
from pathlib import Path

CASES = Path(__file__).parents[1] / "cases"


def case_names(*kinds, but=()):
    names = sorted(path.name for path in CASES.iterdir() if path.is_dir())
    return [name for name in names if name.startswith(kinds or "") and not name.startswith(but)]


def expected(name):
    return json.loads((CASES / name / "expected.json").read_text())
