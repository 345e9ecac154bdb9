"""Writing an ARPA file that KenLM, Kaldi, PocketSphinx, SRILM and IRSTLM all load.

Tasks turn shards into text, compressed if need be, while the driver streams it into one file.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from typing import BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import pack_strings, string_bytes, unpack_strings
from lexspark.engine.exchange import Mail
from lexspark.engine.progress import progress
from lexspark.engine.scratch import Arrays, Handle, Scratch, Shared, put
from lexspark.lm.model import Model, ShardContext, StoredShard
from lexspark.lm.shard import LOG_ZERO, context_words, find_rows
from lexspark.lm.vocabulary import BOS
from lexspark.storage import files
from lexspark.storage.compression import compressor

_Compress = Callable[[bytes], bytes]
_ROWS_PER_BATCH = 1 << 14

# A row is a sequence of pieces from one pool of strings, so that a single `take` writes it.
# A number is two pieces: its thousandths, and its next three decimals with a separator.
_THOUSANDTHS = 100_000
_POSITIVE = _THOUSANDTHS  # the negative ones come first
_ZERO = 2 * _THOUSANDTHS
_TAB, _NEWLINE = _ZERO + 1, _ZERO + 1002  # each: 1000 decimals, then the bare separator
_WORDS = _NEWLINE + 1001  # each word with a space, then with a tab, then with a newline


class _Section(NamedTuple):
    """One shard's rows of one order."""

    order: int
    shard: StoredShard
    backoffs: Handle | None


def write_arpa(model: Model, path: str) -> None:
    """Compressed if the name ends in .gz, .bz2, .xz or .zst."""
    with files.open_write(path) as stream, progress("writing the model"):
        _write(model, stream, compressor(path))


def _write(model: Model, stream: BinaryIO, compress: _Compress) -> None:
    scratch, top = model.runner.scratch, model.order
    pool = _pool(model.vocabulary.words)
    word_backoffs, gram_backoffs = _gather_backoffs(model) if top > 1 else (None, [])
    # KenLM loads no model without a section of bigrams, so one that cutoffs have emptied stays.
    if emptied := top == 1 < model.stated_order:
        word_backoffs = np.zeros(len(model.vocabulary), np.float32)

    def write(*parts: bytes | np.ndarray) -> None:
        stream.write(_join(parts, compress).data)

    logp = model.unigrams.copy()
    logp[BOS] = 0
    sizes = model.sizes + [0] * emptied
    counts = "".join(f"ngram {n}={size}\n" for n, size in enumerate(sizes, 1))
    rows = _format_rows(pool, [np.arange(len(logp))], logp, word_backoffs)
    write(f"\\data\\\n{counts}\n\\1-grams:\n".encode(), *rows)

    parts = [
        _Section(order, stored, backoffs[order - 2] if order < top else None)
        for order in range(2, top + 1)
        for stored, backoffs in zip(model.shards, gram_backoffs, strict=True)
        if stored.sizes[order - 2]
    ]
    pieces, section = Shared(scratch, pack_strings(pool)), 1
    del pool, rows
    task = partial(_format, model.runner.transit, pieces, compress)
    with closing(model.runner.stream("formatting", task, parts)) as texts:
        for part, text in zip(parts, texts, strict=True):
            if part.order > section:
                section = part.order
                write(f"\n\\{section}-grams:\n".encode())
            stream.write(text.load()["text"].data)
            model.runner.transit.discard([text])
    write(b"\n\\2-grams:\n" * emptied, b"\n\\end\\\n")
    scratch.discard([pieces.handle, *chain(*gram_backoffs)])


def _gather_backoffs(model: Model) -> tuple[np.ndarray, list[list[Handle]]]:
    """The weight to print beside each word; and by shard and order, beside each n-gram."""
    by_word = np.zeros(len(model.vocabulary), np.float32)
    place = partial(_place_backoffs, model.order)
    heads, by_gram = model.exchange("placing backoffs", _send_backoffs, place)
    for words, backoffs in heads:
        by_word[words] = backoffs
    return by_word, by_gram


def _send_backoffs(ctx: ShardContext, stored: StoredShard) -> tuple[Mail, tuple[np.ndarray, ...]]:
    """A context's weight is printed beside it as an n-gram, which another shard holds."""
    shard = stored.load()
    mail = {}
    for order, level in enumerate(shard[1:], 3):
        weighted = np.flatnonzero(level.backoff)
        columns = [*context_words(shard, order, weighted), level.backoff[weighted].view(np.uint32)]
        before = columns[-4] if order > 3 else None
        mail[str(order - 1)] = (ctx.layout.locate(columns[-3], before), np.column_stack(columns))
    owned = slice(None if ctx.owns_bigrams else 0)
    return mail, (shard[0].left[owned].copy(), shard[0].backoff[owned].copy())


def _place_backoffs(
    top: int, ctx: ShardContext, stored: StoredShard, received: Arrays
) -> list[Handle]:
    shard, blocks = stored.load(), []
    for order, level in enumerate(shard[: top - 2], 2):
        backoffs = np.zeros(len(level.word), np.float32)
        if (sent := received.get(str(order))) is not None:
            backoffs[find_rows(shard, sent[:, :-1], ctx.vocabulary_size)] = sent[:, -1].view(
                np.float32
            )
        blocks.append({"backoff": backoffs})
    return ctx.scratch.put_all(blocks) if blocks else []


def _format(scratch: Scratch, pool: Handle, compress: _Compress, part: _Section) -> Handle:
    shard = part.shard.load()
    level = shard[part.order - 2]
    words = [*context_words(shard, part.order, level.context), level.word]
    backoffs = part.backoffs.load()["backoff"] if part.backoffs else None
    rows = _format_rows(unpack_strings(pool.load()), words, level.logp, backoffs)
    return put(scratch, {"text": _join(list(rows), compress)})


def _join(parts: Sequence[bytes | np.ndarray], compress: _Compress) -> np.ndarray:
    """Compressed parts concatenate, so each task compresses its own text."""
    return np.frombuffer(compress(b"".join(parts)), np.uint8)  # type: ignore[arg-type]


def _pool(words: pa.Array) -> pa.Array:
    join = pc.binary_join_element_wise
    digits = pa.array([f"{number:03d}" for number in range(1000)])
    units, thousandths = np.divmod(np.arange(_THOUSANDTHS), 1000)
    positive = join(pa.array(units).cast(pa.string()), digits.take(thousandths), ".")
    endings = pa.concat_arrays([digits, pa.array([""])])
    parts = [join("-", positive, ""), positive, pa.array(["0"])]
    parts += [join(endings, "", separator) for separator in "\t\n"]
    return pa.concat_arrays([*parts, *(join(words, "", separator) for separator in " \t\n")])


def _format_rows(
    pool: pa.Array, words: Sequence[np.ndarray], logp: np.ndarray, backoff: np.ndarray | None
) -> Iterator[np.ndarray]:
    size = (len(pool) - _WORDS) // 3
    last_word = _WORDS + size * (2 if backoff is None else 1)
    for start in range(0, len(logp), _ROWS_PER_BATCH):
        batch = slice(start, start + _ROWS_PER_BATCH)
        columns = _number(np.minimum(logp[batch], 0), _TAB)
        columns += [column[batch] + _WORDS for column in words[:-1]]
        columns.append(words[-1][batch] + last_word)
        if backoff is not None:
            columns += _number(backoff[batch], _NEWLINE)
        pieces = np.empty((len(columns[0]), len(columns)), np.int32)
        for place, column in enumerate(columns):
            pieces[:, place] = column
        yield string_bytes(pc.take(pool, pa.array(pieces.ravel()), boundscheck=False))


def _number(values: np.ndarray, separator: int) -> list[np.ndarray]:
    size = np.abs(values, dtype=np.float64)
    np.minimum(size, -LOG_ZERO, out=size)
    size *= 1e6
    millionths = np.rint(size, out=size).astype(np.int32)
    first = millionths // 1000
    second = millionths - first * 1000 + separator
    first += (values >= 0) * np.int32(_POSITIVE)
    zeros = np.flatnonzero(millionths == 0)
    first[zeros], second[zeros] = _ZERO, separator + 1000
    return [first, second]
