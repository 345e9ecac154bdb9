import numpy as np
import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from lexspark.lm.fields import split_fields

LINES = st.lists(st.text(" \t\v\f\x01\x1fab\xa0é日", max_size=12), max_size=8)


def split(lines):
    return split_fields(np.frombuffer("".join(f"{line}\n" for line in lines).encode(), np.uint8))


@given(LINES)
def test_fields_are_those_of_bytes_split(lines):
    expected = [[field.decode() for field in line.encode().split()] for line in lines]
    fields, widths = split(lines)
    flat = [field for line in expected for field in line]
    assert widths.tolist() == list(map(len, expected))
    assert fields.strings().to_pylist() == flat
    known = sorted(set(flat))
    assert fields.places_in(pa.array(known, pa.string())).tolist() == list(map(known.index, flat))
    if known:
        assert fields.places_in(pa.array(known[1:], pa.string())) is None


def test_chosen_fields_parse_as_numbers():
    fields, _ = split(["-1.5\ta b\t2e-1", "", " 3 c"])
    assert fields[np.array([0, 3, 4])].floats().tolist() == [-1.5, np.float32(0.2), 3]
