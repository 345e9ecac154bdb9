"""Articles as bags of words, and what the archive up to one day says about each word."""

import datetime
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import among, encode_tokens, pack_strings, unpack_strings
from lexspark.engine.runner import Runner
from lexspark.engine.scratch import FolderScratch, Handle, Scratch, Shared, put
from lexspark.engine.word_sums import Tally, sum_by_word

_COMMONEST_STOPPED = 500
_MOST_STOPPED_SHARE = 0.05  # or a small archive would have no words left


def article_terms(sentences: pa.Table) -> pa.Table:
    """Rows of `article_terms` from article, source, date, month and tokens."""
    sentences = sentences.combine_chunks()
    words, ids, offsets = encode_tokens(sentences["tokens"].chunk(0))
    keys = sentences["article"].to_numpy()
    _, examples, articles = np.unique(keys, return_index=True, return_inverse=True)
    pairs = np.repeat(articles, np.diff(offsets)) * len(words) + ids
    pairs, counts = np.unique(pairs, return_counts=True)
    article, word = np.divmod(pairs, len(words))
    bounds = np.searchsorted(article, np.arange(len(examples) + 1)).astype(np.int32)
    counts = counts.astype(np.int32)
    rows = sentences.select(["article", "source", "date", "month"]).take(examples)
    spelled = pc.binary_join(pa.ListArray.from_arrays(bounds, words.take(word)), " ")
    rows = rows.append_column("words", spelled)
    return rows.append_column("counts", pa.ListArray.from_arrays(bounds, counts)).sort_by("date")


class TfidfVectors(NamedTuple):
    """Tf-idf vectors of length one, a row after another. Stopped words are absent."""

    articles: np.ndarray  # the key of each row
    days: np.ndarray  # days since 1970
    offsets: np.ndarray  # where each row starts in the arrays below, and where the last ends
    word: np.ndarray
    times: np.ndarray
    weight: np.ndarray


def term_weights(counts: np.ndarray, idf: np.ndarray) -> np.ndarray:
    return (1 + np.log(counts)) * idf


@dataclass(frozen=True)
class Index:
    runner: Runner
    parts: list[Handle]  # each has the `TfidfVectors` of some articles
    words: pa.Array  # in byte order
    counts: np.ndarray
    idf: np.ndarray  # 0 for a stopped word

    def ids(self, words: Iterable[str]) -> np.ndarray:
        """-1 for a word that no article has."""
        return pc.index_in(pa.array(words, pa.string()), self.words).fill_null(-1).to_numpy()

    def shares(self, words: Collection[str]) -> dict[str, float]:
        """Each word's share of the archive. One that it lacks counts as seen once."""
        counts = np.append(self.counts, 1)[self.ids(words)]
        return dict(zip(words, (counts / (self.counts.sum() + 1)).tolist(), strict=True))


def open_index(
    runner: Runner,
    batches: Sequence[Sequence[str]],
    day: datetime.date,
    function_words: Collection[str],
    transcript_sources: Sequence[str] = (),
) -> Index:
    """Each batch of files becomes a part. Later articles have no say at all, and neither have the
    day's own transcripts."""
    task = partial(_prepare, runner.scratch, day, list(transcript_sources))
    totals, found = sum_by_word(runner, "reading the index", task, batches, ["counts", "articles"])
    totals, prepared = totals.sort_by("word"), [each for each in found if each]
    words, counts = totals["word"].combine_chunks(), totals["counts"].to_numpy()
    idf = np.log((sum(size for _, size in prepared) + 1) / totals["articles"].to_numpy())
    stopped = min(_COMMONEST_STOPPED, int(_MOST_STOPPED_SHARE * len(words)))
    idf[np.argsort(-counts, kind="stable")[:stopped]] = 0
    idf[among(pc.utf8_lower(words), function_words)] = 0
    shared = Shared(runner.scratch, pack_strings(words) | {"idf": idf})
    postings = [each for each, _ in prepared]
    parts = runner.map("weighing the index", partial(_weigh, runner.scratch, shared), postings)
    runner.scratch.discard([shared.handle, *postings])
    return Index(runner, parts, words, counts, idf)


def _prepare(
    scratch: Scratch, day: datetime.date, transcript_sources: list[str], paths: Sequence[str]
) -> tuple[Tally, tuple[Handle, int] | None]:
    rows = pa.concat_tables(map(FolderScratch.load_table, paths), promote_options="default")
    is_transcript = pc.is_in(rows["source"], pa.array(transcript_sources, pa.string()))
    on_day = pc.and_not(pc.equal(rows["date"], day), is_transcript)
    rows = rows.filter(pc.or_(pc.less(rows["date"], day), on_day)).combine_chunks()
    if not len(rows):
        return (pa.array([], pa.string()), {}), None
    words, ids, offsets = encode_tokens(rows["words"].chunk(0))
    counts = rows["counts"].chunk(0).flatten().to_numpy()
    totals = {"counts": np.bincount(ids, counts), "articles": np.bincount(ids)}
    postings = {"ids": ids, "counts": counts, "offsets": offsets}
    postings["articles"] = rows["article"].to_numpy()
    postings["days"] = rows["date"].cast(pa.int32()).to_numpy()
    return (words, totals), (put(scratch, postings | pack_strings(words)), len(rows))


def _weigh(scratch: Scratch, shared: Handle, postings: Handle) -> Handle:
    """A part's vectors, once the whole index has given each word its number and its idf."""
    whole, own = shared.load(), postings.load()
    ids = pc.index_in(unpack_strings(own), unpack_strings(whole)).to_numpy()
    kept = np.flatnonzero((whole["idf"][ids] > 0).take(own["ids"]))
    offsets = np.searchsorted(kept, own["offsets"])
    word, times = ids.take(own["ids"].take(kept)), own["counts"].take(kept)
    row = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    weight = term_weights(times, whole["idf"].take(word))
    weight /= np.sqrt(np.bincount(row, weight * weight)).take(row)
    vectors = TfidfVectors(own["articles"], own["days"], offsets, word, times, weight)
    return put(scratch, vectors._asdict())
