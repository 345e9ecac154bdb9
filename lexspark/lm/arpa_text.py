"""The syntax of an ARPA file, as any toolkit writes it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark import files
from lexspark.arrays import split_lines
from lexspark.errors import InputError
from lexspark.lm.shard import LOG_ZERO

_CHUNK_BYTES = 8 << 20
_MARKER = re.compile(rb"[ \t]*\\(?:(data|end)\\|(\d+)-grams:)[ \t]*\n")
_COUNT = re.compile(rb"\s*ngram\s+(\d+)\s*=\s*(\d+)\s*")
_ROUNDING_ABOVE_ZERO = 0.01


@dataclass(frozen=True)
class Block:
    """Consecutive lines of one section; order 0 is the header."""

    order: int
    first_line: int
    text: memoryview


def blocks(path: str) -> Iterator[Block]:
    order, line = -1, 0
    for line, chunk in files.text_chunks(path, _CHUNK_BYTES):
        start = 0
        for marker in _markers(chunk):
            if order >= 0:
                yield Block(order, line, memoryview(chunk)[start : marker.start()])
            line += chunk.count(b"\n", start, marker.end())
            start = marker.end()
            if order < 0 and marker[1] != b"data":
                continue  # a preamble may describe the format
            if marker[1] == b"end":
                return
            if order >= 0 and int(marker[2] or 0) != order + 1:
                raise InputError(
                    f"{path}, line {line - 1}: expected \\{order + 1}-grams: or \\end\\. "
                    "Sections must come once each, in order."
                )
            order += 1
        if order >= 0:
            yield Block(order, line, memoryview(chunk)[start:])
    if order < 0:
        raise InputError(
            f"{path} is not an ARPA file: it has no \\data\\ line. "
            "For a binary model, give the ARPA file that it was built from."
        )
    line += chunk.count(b"\n", start) - 1
    raise InputError(f"{path}, line {line}: the file ends before \\end\\. Copy or write it again.")


def _markers(chunk: bytes) -> Iterator[re.Match[bytes]]:
    place = chunk.find(b"\\")
    while place >= 0:
        if marker := _MARKER.match(chunk, chunk.rfind(b"\n", 0, place) + 1):
            yield marker
        place = chunk.find(b"\\", chunk.find(b"\n", place))


def declared_counts(path: str, block: Block) -> dict[int, int]:
    counts = {}
    for number, line in enumerate(bytes(block.text).split(b"\n"), block.first_line):
        if found := _COUNT.fullmatch(line):
            counts[int(found[1])] = int(found[2])
        elif line.strip():
            raise InputError(
                f"{path}, line {number}: expected `ngram N=count` or \\1-grams:, "
                f"not {line[:60].decode(errors='replace')!r}. Correct the header."
            )
    return counts


@dataclass(frozen=True)
class Rows:
    lines: np.ndarray
    logp: np.ndarray
    backoff: np.ndarray
    words: pa.Array  # `order` words for each row
    repairs: Counter[str]


def parse_rows(path: str, order: int, first_line: int, text: np.ndarray) -> Rows:
    lines = pc.ascii_trim_whitespace(split_lines(text))
    numbers = np.flatnonzero(pc.binary_length(lines).to_numpy())
    fields = pc.ascii_split_whitespace(lines if len(numbers) == len(lines) else lines.take(numbers))
    numbers += first_line
    offsets = fields.offsets.to_numpy() if len(numbers) else np.zeros(1, np.int32)
    starts, widths = offsets[:-1], np.diff(offsets)

    def require(sound: np.ndarray, fault: str) -> None:
        if not sound.all():
            line = numbers[np.argmin(sound)]
            shown = lines[line - first_line].as_py()[:80]
            raise InputError(f"{path}, line {line}: {fault}: {shown!r}. Correct or remove it.")

    require(
        (widths == order + 1) | (widths == order + 2),
        f"a {order}-gram row is a number, {order} words and perhaps a backoff weight",
    )
    logp = _floats(fields.values.take(starts))
    backoff = np.zeros(len(starts), np.float32)
    weighted = widths == order + 2
    backoff[weighted] = _floats(fields.values.take(starts[weighted] + order + 1))
    require(logp <= _ROUNDING_ABOVE_ZERO, "the first field is not a log10 probability")
    require(backoff < np.inf, "the last field is not a log10 backoff weight")

    repairs = Counter(
        {
            "log probabilities above 0, read as 0": int((logp > 0).sum()),
            "infinite numbers, read as -99": int(np.isinf(logp).sum() + np.isinf(backoff).sum()),
        }
    )
    words = fields.values.take((starts[:, None] + np.arange(1, order + 1, dtype=np.int32)).ravel())
    logp, backoff = (np.where(np.isinf(each), LOG_ZERO, each) for each in (logp, backoff))
    return Rows(numbers, np.minimum(logp, 0), backoff, words, +repairs)


def _floats(strings: pa.Array) -> np.ndarray:
    """NaN for whatever is not a number."""
    try:
        numbers = strings.cast(pa.float32())
    except pa.ArrowInvalid:
        pattern = r"(?i)^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?)$"
        sound = pc.if_else(pc.match_substring_regex(strings, pattern), strings, "nan")
        numbers = pc.utf8_ltrim(sound, "+").cast(pa.float32())
    return numbers.to_numpy()
