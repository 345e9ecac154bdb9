import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexspark.engine.arrays import find, rank
from lexspark.engine.scratch import FolderScratch, SpillingScratch, put
from lexspark.errors import InputError, LexsparkError

KEYS = st.lists(st.integers(0, 20) | st.integers(0, 2**64 - 1), max_size=30)


@given(KEYS, KEYS)
def test_rank_and_find_agree_with_plain_python(keys, others):
    distinct, ranks = rank(np.array(keys, np.uint64))
    table = sorted(set(keys))
    assert distinct.tolist() == table
    assert ranks.tolist() == [table.index(key) for key in keys]
    found = find(distinct, np.array(others, np.uint64))
    assert found.tolist() == [table.index(key) if key in table else -1 for key in others]


def test_a_cut_file_and_an_unshared_folder_are_named(tmp_path):
    block = put(FolderScratch.create(str(tmp_path)), {"values": np.arange(100)})
    with open(block.path, "r+b") as stream:  # noqa: PTH123
        stream.truncate(200)
    with pytest.raises(LexsparkError, match="cut short"):
        block.load()
    with pytest.raises(InputError, match="cannot see the driver's folder"):
        put(FolderScratch(str(tmp_path / "elsewhere")), {})


def test_blocks_beyond_the_budget_go_to_a_folder_that_does_not_outlast_them(tmp_path):
    block = {"numbers": np.arange(100)}
    with SpillingScratch(str(tmp_path), budget=2000) as scratch:
        held = [put(scratch, block) for _ in range(2)]
        scratch.discard(held[:1])
        held[0] = put(scratch, block)
        assert not list(tmp_path.iterdir())
        spilled = put(scratch, block)
        assert list(tmp_path.iterdir())
        assert [each.load()["numbers"].sum() for each in (*held, spilled)] == [4950] * 3
    assert not list(tmp_path.iterdir())


def test_with_no_temporary_folder_all_blocks_stay_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.gettempdir", (tmp_path / "absent").stat)
    with SpillingScratch(budget=0) as scratch:
        assert put(scratch, block := {"numbers": np.arange(100)}).load() is block
