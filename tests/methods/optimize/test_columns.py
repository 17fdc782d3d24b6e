import numpy as np
import pytest

from holdshort.methods.optimize.pricing.columns.table import COPIED_ON_ONE_CORE, gather


@pytest.mark.parametrize("count", [0, 1, COPIED_ON_ONE_CORE + 1, 5 * COPIED_ON_ONE_CORE + 3])
def test_slices_gathered_on_several_cores_are_those_of_plain_slicing(count):
    random = np.random.default_rng(count)
    values, begin = random.integers(1 << 30, size=1000, dtype=np.int32), random.integers(990, size=count)
    end = begin + random.integers(10, size=count)
    start, joined = gather(values, begin, end)
    assert len(start) == count + 1 and len(joined) == start[-1]
    for item in range(count):
        assert joined[start[item] : start[item + 1]].tolist() == values[begin[item] : end[item]].tolist()
