"""The syntax of an ARPA file, as any toolkit writes it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import split_lines
from lexspark.errors import InputError
from lexspark.lm.fields import Spans, split_fields
from lexspark.lm.shard import LOG_ZERO
from lexspark.storage.compression import MODEL
from lexspark.storage.textfiles import text_chunks

_CHUNK_BYTES = 5 << 20
_MARKER = re.compile(rb"[ \t]*\\(?:(data|end)\\|(\d{1,9})-grams:)[ \t]*\n")
_COUNT = re.compile(rb"\s*ngram\s+(\d{1,9})\s*=\s*(\d{1,18})\s*")
_NUMBER = r"(?i)^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?)$"
_ROUNDING_ABOVE_ZERO = 0.01
HIGHEST_ORDER = 32
# No real weight is this large. Toolkits write 99.999 where nothing is left to back off to, and
# any arithmetic on that drowns the context's probabilities in rounding error.
_LARGEST_BACKOFF = 11
PLACEHOLDERS = f"placeholder backoff weights (above {_LARGEST_BACKOFF}), read as 0"
_LEAST_NUMBER = -300  # 10 to a lower power is 0 in floating point
# IRSTLM's own formats look like ARPA, but their numbers mean something else.
_LOOKALIKES = {
    b"iARPA": "IRSTLM's intermediate format (iARPA). Convert it: compile-lm --text=yes IN OUT.",
    b"qARPA": "a quantised IRSTLM model (qARPA). Give the model from before quantize-lm.",
}


class Block(NamedTuple):
    """Consecutive lines of one section; order 0 is the header."""

    order: int
    first_line: int
    text: memoryview


def blocks(path: str) -> Iterator[Block]:
    order, line = -1, 0
    for line, chunk in text_chunks(path, _CHUNK_BYTES, MODEL):
        start = 0
        if line == 1 and (name := chunk[:100].lstrip()[:5]) in _LOOKALIKES:
            raise InputError(f"{path} is not an ARPA file, but {_LOOKALIKES[name]}")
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
            if order > HIGHEST_ORDER:
                raise InputError(
                    f"{path}, line {line - 1}: orders above {HIGHEST_ORDER} are not read. "
                    "Estimate the model with a lower one."
                )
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
    words: Spans  # `order` words for each row
    repairs: Counter[str]


def parse_rows(path: str, order: int, first_line: int, text: np.ndarray) -> Rows:
    fields, widths = split_fields(text)
    numbers = np.flatnonzero(widths)
    widths = widths[numbers]
    firsts = np.cumsum(widths) - widths

    def require(sound: np.ndarray, fault: str, remedy: str = "Correct or remove it") -> None:
        if not sound.all():
            line = numbers[np.argmin(sound)]
            shown = split_lines(text)[line].as_py().strip()[:80]
            raise InputError(f"{path}, line {first_line + line}: {fault}: {shown!r}. {remedy}.")

    require(
        (widths == order + 1) | (widths == order + 2),
        f"a {order}-gram row is a number, {order} words and perhaps a backoff weight",
    )
    weighted = widths == order + 2
    lasts = firsts[weighted] + order + 1
    logp, backoff = _floats(fields[firsts]), np.zeros(len(firsts), np.float32)
    backoff[weighted] = _floats(fields[lasts])
    if not (logp <= _ROUNDING_ABOVE_ZERO).all():
        fault = "the first field is not a log10 probability"
        require(logp < np.inf, fault)
        remedy = "If lmplz wrote it, estimate again without --collapse_values; else correct it"
        require(logp <= _ROUNDING_ABOVE_ZERO, fault, remedy)
    require(backoff < np.inf, "the last field is not a log10 backoff weight")

    repairs = Counter(
        {
            "log probabilities above 0, read as 0": int((logp > 0).sum()),
            "infinite numbers, read as -99": int(np.isinf(logp).sum() + np.isinf(backoff).sum()),
            PLACEHOLDERS: int((backoff > _LARGEST_BACKOFF).sum()),
        }
    )
    is_word = np.ones(len(fields), bool)
    is_word[firsts] = is_word[lasts] = False
    backoff[backoff > _LARGEST_BACKOFF] = 0
    logp, backoff = (np.where(each < _LEAST_NUMBER, LOG_ZERO, each) for each in (logp, backoff))
    words = fields[np.flatnonzero(is_word)]
    return Rows(numbers + first_line, np.minimum(logp, 0), backoff, words, +repairs)


def _floats(fields: Spans) -> np.ndarray:
    """NaN for whatever is not a number."""
    try:
        return fields.floats()
    except pa.ArrowInvalid:
        strings = fields.strings()
        sound = pc.if_else(pc.match_substring_regex(strings, _NUMBER), strings, "nan")
        return pc.utf8_ltrim(sound, "+").cast(pa.float32()).to_numpy()
