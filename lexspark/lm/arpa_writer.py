"""Writing an ARPA file that KenLM, Kaldi, PocketSphinx, SRILM and IRSTLM all load.

Tasks turn shards into text, compressed if need be, and the driver streams it into one file.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from zlib_ng import zlib_ng

from lexspark import files
from lexspark.arrays import pack_strings, string_bytes, unpack_strings
from lexspark.lm.model import Model, Site, StoredShard
from lexspark.lm.shard import LOG_ZERO, context_words, find_rows
from lexspark.lm.vocabulary import BOS
from lexspark.tasks import exchange
from lexspark.tasks.progress import progress
from lexspark.tasks.scratch import Handle, put

_GZIP_LEVEL = 2
_ROWS_PER_BATCH = 1 << 14

# A row is a sequence of pieces from one pool of strings, so that a single `take` writes it.
# A number is two pieces: its thousandths, and its next three decimals with a separator.
_THOUSANDTHS = 100_000
_NEGATIVE, _POSITIVE = 0, _THOUSANDTHS
_ZERO = 2 * _THOUSANDTHS
_TAB, _NEWLINE = _ZERO + 1, _ZERO + 1002  # each: 1000 decimals, then the bare separator
_WORDS = _NEWLINE + 1001  # each word with a space, then with a tab, then with a newline


def write_arpa(model: Model, path: str) -> None:
    """Gzip-compressed if the name ends in .gz."""
    with files.open_write(path) as stream, progress("writing the model"):
        for block in _blocks(model, path.endswith(".gz")):
            stream.write(block)


def _blocks(model: Model, compress: bool) -> Iterator[bytes | memoryview]:
    scratch, order = model.runner.scratch, model.order
    pool = _pool(model.vocabulary.words)
    backoffs = np.zeros(len(model.vocabulary), np.float32)
    texts: list[list[Handle]] = []
    if order > 1:
        posted, heads = zip(*model.map("sending backoffs", _post_backoffs), strict=True)
        for arrays in (each.load() for each in heads):
            backoffs[arrays["word"]] = arrays["backoff"]
        task = partial(_format_shard, put(scratch, pack_strings(pool)), order, compress)
        texts = model.map("formatting", task, exchange.inboxes(posted, len(model.layout)))
        exchange.discard(scratch, posted)

    def member(*parts: bytes | np.ndarray) -> memoryview:
        return _join(parts, compress).data

    logp = model.unigrams.copy()
    logp[BOS] = 0
    words = [np.arange(len(logp))]
    counts = "".join(f"ngram {n}={size}\n" for n, size in enumerate(model.sizes, 1))
    rows = _format_rows(pool, words, logp, backoffs if order > 1 else None)
    yield member(f"\\data\\\n{counts}\n\\1-grams:\n".encode(), *rows)
    for n in range(2, order + 1):
        yield member(f"\n\\{n}-grams:\n".encode())
        for text in texts:
            yield text[n - 2].load()["text"].data
    yield member(b"\n\\end\\\n")
    exchange.discard(scratch, texts)


def _post_backoffs(site: Site, stored: StoredShard) -> tuple[list[Handle], Handle]:
    """A context's weight is printed beside it as an n-gram, which another shard holds."""
    shard = stored.load()
    mail = {}
    for order, level in enumerate(shard[1:], 3):
        weighted = np.flatnonzero(level.backoff)
        columns = [*context_words(shard, order, weighted), level.backoff[weighted].view(np.uint32)]
        before = columns[-4] if order > 3 else None
        mail[str(order - 1)] = (site.layout.locate(columns[-3], before), np.column_stack(columns))
    owned = slice(None if site.owns_bigrams else 0)
    heads = put(site.scratch, {"word": shard[0].left[owned], "backoff": shard[0].backoff[owned]})
    return exchange.post(site.scratch, len(site.layout), mail), heads


def _format_shard(
    pool: Handle, top: int, compress: bool, site: Site, stored: StoredShard, inbox: list[Handle]
) -> list[Handle]:
    shard, received, pieces = stored.load(), exchange.receive(inbox), unpack_strings(pool.load())
    texts = []
    for order, level in enumerate(shard[: top - 1], 2):
        rows: Iterator[np.ndarray] = iter(())
        if order > 2 or site.owns_bigrams:
            backoffs = np.zeros(len(level.word), np.float32) if order < top else None
            if backoffs is not None and (sent := received.get(str(order))) is not None:
                backoffs[find_rows(shard, sent[:, :-1], site.words)] = sent[:, -1].view(np.float32)
            words = [*context_words(shard, order, level.context), level.word]
            rows = _format_rows(pieces, words, level.logp, backoffs)
        texts.append({"text": _join(list(rows), compress)})
    return site.scratch.put_all(texts)


def _join(parts: Sequence[bytes | np.ndarray], compress: bool) -> np.ndarray:
    """Gzip members concatenate, so each task compresses its own text."""
    text = b"".join(parts)  # type: ignore[arg-type]
    if compress and text:
        text = zlib_ng.compress(text, _GZIP_LEVEL, wbits=31)
    return np.frombuffer(text, np.uint8)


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
    size = np.minimum(np.abs(values, dtype=np.float64), -LOG_ZERO)
    millionths = np.rint(size * 1e6).astype(np.int32)
    first = millionths // 1000
    second = millionths - first * 1000 + separator
    first += np.where(values < 0, _NEGATIVE, _POSITIVE)
    is_zero = millionths == 0
    return [np.where(is_zero, _ZERO, first), np.where(is_zero, separator + 1000, second)]
