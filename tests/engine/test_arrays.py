import numpy as np
import pytest

from lexspark.engine.arrays import find, ranges


@pytest.mark.parametrize("highest", [500, 1 << 40, 1 << 63])
@pytest.mark.parametrize(("size", "asked"), [(0, 9), (1, 9), (2000, 0), (2000, 50), (2000, 9000)])
def test_find_equals_a_dictionary(highest, size, asked):
    random = np.random.default_rng(0)
    values = random.integers(0, highest, size + 300).astype(np.uint64)
    table, keys = np.unique(values[:size]), random.choice(values, asked)
    places = {key: place for place, key in enumerate(table.tolist())}
    assert find(table, keys).tolist() == [places.get(key, -1) for key in keys.tolist()]


def test_ranges_are_laid_end_to_end():
    owners, values = ranges(np.array([7, 3, 2, 8]), np.array([2, 0, 3, 1]))
    assert owners.tolist() == [0, 0, 2, 2, 2, 3]
    assert values.tolist() == [7, 8, 2, 3, 4, 8]
