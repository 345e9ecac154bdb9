"""Spark's `xxhash64` for kernels. Samples are drawn by it, so its values are part of the format.

It is XXH64 of each column's bytes in turn, with the hash so far as the seed. No library hashes a
whole Arrow column, and one that hashes a string at a time would have to be on every executor.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import string_bytes

_P1, _P2, _P3 = map(np.uint64, (0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9))
_P4, _P5 = map(np.uint64, (0x85EBCA77C2B2AE63, 0x27D4EB2F165667C5))
_LANES = np.array([0x60EA27EEADC0B5D6, _P2, 0, 0x61C8864E7A143579], np.uint64)
_SEED, _STRIPE = 42, 32
_ROWS_AT_ONCE = 1 << 14  # so that the work stays in the cache


def xxhash64(*columns: pa.Array | pa.ChunkedArray | int) -> np.ndarray:
    """Of strings, dates and integers with no null. A plain number stands for a column of ints."""
    rows = max(len(column) for column in columns if not isinstance(column, int))
    hashes = np.full(rows, _SEED, np.uint64)
    for column in columns:
        if isinstance(column, int):
            hashes = _mixed(_add_4(hashes + _P5 + np.uint64(4), np.full(rows, column, np.uint32)))
        elif pa.types.is_string(column.type):
            for start in range(0, rows, _ROWS_AT_ONCE):
                part = slice(start, start + _ROWS_AT_ONCE)
                hashes[part] = _of_strings(column[part], hashes[part])
        elif column.type.bit_width == 64:
            hashes = _mixed(_add_8(hashes + _P5 + np.uint64(8), column.to_numpy().view(np.uint64)))
        else:
            values = column.cast(pa.int32()).to_numpy().view(np.uint32)
            hashes = _mixed(_add_4(hashes + _P5 + np.uint64(4), values))
    return hashes.view(np.int64)


def _of_strings(strings: pa.Array | pa.ChunkedArray, seeds: np.ndarray) -> np.ndarray:
    if isinstance(strings, pa.ChunkedArray):
        strings = pa.concat_arrays(strings.chunks)
    lengths = pc.binary_length(strings).to_numpy().astype(np.int64)
    text = np.concatenate([string_bytes(strings), np.zeros(_STRIPE, np.uint8)])
    words = np.ndarray(len(text) - 7, "<u8", text, strides=(1,))  # one at every byte
    ends = np.cumsum(lengths)
    hashes = seeds + _P5
    long = np.flatnonzero(lengths >= _STRIPE)
    hashes[long] = _of_stripes(words, (ends - lengths)[long], lengths[long] // _STRIPE, seeds[long])
    hashes += lengths.view(np.uint64)
    left = lengths % _STRIPE
    for size, add, kind in ((8, _add_8, "<u8"), (4, _add_4, "<u4"), (1, _add_1, "u1")):
        while len(rows := np.flatnonzero(left >= size)):
            hashes[rows] = add(hashes[rows], words[ends[rows] - left[rows]].astype(kind))
            left[rows] -= size
    return _mixed(hashes)


def _of_stripes(
    words: np.ndarray, starts: np.ndarray, stripes: np.ndarray, seeds: np.ndarray
) -> np.ndarray:
    order = np.argsort(-stripes)  # those with a further stripe are then always the first
    places, lanes = (
        starts[order] + np.arange(0, _STRIPE, 8)[:, None],
        seeds[order] + _LANES[:, None],
    )
    for going in (len(stripes) - np.cumsum(np.bincount(stripes))[:-1]).tolist():
        lanes[:, :going] = _round(lanes[:, :going], words[places[:, :going]])
        places[:, :going] += _STRIPE
    merged = sum(map(_rotated, lanes, (1, 7, 12, 18)), np.zeros_like(seeds))
    for lane in lanes:
        merged = (merged ^ _round(np.uint64(0), lane)) * _P1 + _P4
    hashes = np.empty_like(seeds)
    hashes[order] = merged
    return hashes


def _round(lanes: np.ndarray | np.uint64, values: np.ndarray) -> np.ndarray:
    return _rotated(lanes + values * _P2, 31) * _P1


def _add_8(hashes: np.ndarray, values: np.ndarray) -> np.ndarray:
    return _rotated(hashes ^ _round(np.uint64(0), values), 27) * _P1 + _P4


def _add_4(hashes: np.ndarray, values: np.ndarray) -> np.ndarray:
    return _rotated(hashes ^ values.astype(np.uint64) * _P1, 23) * _P2 + _P3


def _add_1(hashes: np.ndarray, values: np.ndarray) -> np.ndarray:
    return _rotated(hashes ^ values.astype(np.uint64) * _P5, 11) * _P1


def _mixed(hashes: np.ndarray) -> np.ndarray:
    hashes = (hashes ^ hashes >> 33) * _P2
    hashes = (hashes ^ hashes >> 29) * _P3
    return hashes ^ hashes >> 32


def _rotated(values: np.ndarray, bits: int) -> np.ndarray:
    return values << bits | values >> (64 - bits)
