import pytest

from holdshort import Progress
from holdshort.cli.progress import progress_display


@pytest.mark.parametrize(
    ("cost", "bound", "said"),
    [(188_551.25, 187_982.83, "best cost 188,551; bound 187,983"), (0.5179, 0.4082, "0.518; bound 0.408")],
)
def test_a_logged_line_keeps_the_digits_of_a_small_cost(cost, bound, said, capsys):
    with progress_display() as show:
        show(Progress(seconds=6.0, stage="Searching", cost=cost, lower_bound=bound))
    assert said in capsys.readouterr().err
