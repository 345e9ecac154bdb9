"""Array primitives that the kernels share."""

from collections.abc import Collection, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

SCATTER = np.uint64(0x9E3779B97F4A7C15)  # a product's high bits are a good hash


def sort_with_order(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Unsigned keys sorted, and the stable permutation that sorts them."""
    row_bits = max(len(keys) - 1, 1).bit_length()
    if not len(keys) or int(keys.max()).bit_length() + row_bits > 64:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    # Sorting each key with its row number beside it is several times faster than argsort.
    packed = np.left_shift(keys, row_bits, dtype=np.uint64)
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    order = (packed & np.uint64((1 << row_bits) - 1)).view(np.int64)
    packed >>= np.uint64(row_bits)
    return packed, order


def run_starts(ordered: np.ndarray) -> np.ndarray:
    """True where a value differs from the one before it."""
    starts = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def ranges(starts: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Many ranges end to end: for each element, the number of its range, and its value."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(lengths) + lengths)[owner]


def _is_dense(keys: np.ndarray, uses: int) -> bool:
    """Whether a table with a slot for every possible key is cheaper than a sort."""
    return len(keys) > 0 and int(keys.max()) < 8 * uses


def rank(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct unsigned keys, sorted, and each key's index among them."""
    if _is_dense(keys, len(keys)):
        present = np.zeros(int(keys.max()) + 1, bool)
        present[index := keys.astype(np.intp)] = True
        numbers = np.cumsum(present, dtype=np.uint32) - np.uint32(1)
        return np.flatnonzero(present).astype(np.uint64), numbers.take(index)
    ordered, order = sort_with_order(keys)
    starts = run_starts(ordered)
    ranks = np.empty(len(keys), np.uint32)
    ranks[order] = np.cumsum(starts, dtype=np.uint32) - np.uint32(1)
    return ordered[starts], ranks


def find(table: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Each key's index in a sorted table, or -1."""
    if _is_dense(table[-1:], len(keys)):
        places = np.full(int(table[-1]) + 2, -1, np.int64)
        places[table] = np.arange(len(table))
        return places.take(np.minimum(keys, len(places) - 1).astype(np.intp))
    found = np.full(len(keys), -1, np.int64)
    if len(table):
        missed = np.arange(len(keys))
        if 4 * len(keys) > len(table):  # enough to repay hashing the table
            found, missed = _find_most(table, keys)
        ordered, order = sort_with_order(keys.take(missed))  # sorted look-ups stay in cache
        places = np.minimum(np.searchsorted(table, ordered), len(table) - 1)
        found[missed.take(order)] = np.where(table.take(places) == ordered, places, -1)
    return found


def _find_most(table: np.ndarray, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each uint64 key's index in a table, and which keys got a wrong one.

    A hash table with no second try: it misses the absent keys, and about a tenth of the others.
    """
    bits = (3 * len(table)).bit_length()

    def slots(values: np.ndarray) -> np.ndarray:
        hashes = values * SCATTER
        hashes >>= np.uint64(64 - bits)
        return hashes.view(np.int64)

    owners = np.zeros(1 << bits, np.uint32)
    owners[slots(table)] = np.arange(len(table), dtype=np.uint32)
    found = owners.take(slots(keys)).astype(np.int64)
    return found, np.flatnonzero(table.take(found) != keys)


def encode_tokens(lines: pa.Array) -> tuple[pa.Array, np.ndarray, np.ndarray]:
    """Split lines at ASCII white space: (distinct tokens, their index per token, line offsets).

    White space at either end of a line, and an empty line, give the token "".
    """
    split = pc.ascii_split_whitespace(lines)
    encoded = pc.dictionary_encode(split.values)
    return encoded.dictionary, encoded.indices.to_numpy(), split.offsets.to_numpy()


def among(words: pa.Array, others: Collection[str]) -> np.ndarray:
    return pc.is_in(words, pa.array(others, pa.string())).to_numpy(zero_copy_only=False)


def string_bytes(strings: pa.Array) -> np.ndarray:
    """The strings of an array, end to end, without a copy."""
    _, offsets, data = strings.buffers()
    if not len(strings) or data is None:
        return np.empty(0, np.uint8)
    bounds = np.frombuffer(
        offsets, np.int64 if pa.types.is_large_string(strings.type) else np.int32
    )
    start, end = bounds[strings.offset], bounds[strings.offset + len(strings)]
    return np.frombuffer(data, np.uint8)[start:end]


def split_lines(text: np.ndarray | bytes) -> pa.Array:
    """UTF-8 text whose every line ends in LF, as an array of lines without their ends."""
    bounds = pa.py_buffer(np.array([0, len(text)], np.int32))
    whole = pa.Array.from_buffers(pa.string(), 1, [None, bounds, pa.py_buffer(text)])
    return pc.split_pattern(whole, "\n").values[:-1]


def join_lines(lines: pa.Array) -> np.ndarray:
    """The inverse of `split_lines`."""
    return string_bytes(pc.binary_join_element_wise(lines.cast(pa.string()), "", "\n"))


def take_rows(rows: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """`rows[indices]`, several times faster for narrow matrices."""
    return np.ascontiguousarray(rows).take(indices, axis=0)


def pack_strings(strings: pa.Array) -> dict[str, np.ndarray]:
    """Strings as plain arrays, for the scratch space."""
    lengths = pc.binary_length(strings).to_numpy()
    offsets = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
    return {"string_offsets": offsets, "string_bytes": string_bytes(strings)}


def unpack_strings(arrays: Mapping[str, np.ndarray]) -> pa.Array:
    offsets, data = arrays["string_offsets"], arrays["string_bytes"]
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)


def group_sums(groups: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """Always floats, which `bincount` does not give for empty input."""
    return np.bincount(groups, values, size).astype(np.float64, copy=False)
