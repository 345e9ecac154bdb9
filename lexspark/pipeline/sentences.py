"""The warehouse's sentences, read once and then cut by date as often as models need."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import among, join_lines
from lexspark.engine.hashing import xxhash64
from lexspark.engine.runner import Runner
from lexspark.engine.scratch import Arrays, FolderScratch
from lexspark.engine.spark.cluster import Cluster
from lexspark.lm.corpus import Corpus, Encoded, encode_corpus, encode_lines
from lexspark.lm.score import Rewrite
from lexspark.lm.vocabulary import Split
from lexspark.storage import files
from lexspark.warehouse.data_files import in_batches, read_rows
from lexspark.warehouse.warehouse import Warehouse

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_SENTENCES_PER_FILE = 100_000
_WORDS_PER_FILE = 1_000_000  # reading a file is as much work as estimating from these
HASH_RANGE = 1 << 30
_NO_INDEX = pa.schema(
    {"date": pa.date32(), "transcripts": pa.bool_(), "held_out": pa.bool_()}
    | {"words": pa.int64(), "path": pa.string()}
).empty_table()


@dataclass(frozen=True)
class Span:
    """Which sentences. None means both kinds."""

    first: datetime.date
    last: datetime.date
    transcripts: bool | None = False
    held_out: bool | None = False

    def mask(self, rows: pa.Table) -> pa.ChunkedArray:
        mask = pc.and_(
            pc.greater_equal(rows["date"], self.first), pc.less_equal(rows["date"], self.last)
        )
        for name in ("transcripts", "held_out"):
            if (wanted := getattr(self, name)) is not None:
                mask = pc.and_(mask, pc.equal(rows[name], wanted))
        return mask


@dataclass(frozen=True)
class HeldOut:
    """Which sentences the models must not see, by hashes of their words.

    One lot is drawn from the days since `recent_from`, and returns as those days age. The other is
    drawn from all days, and is another in each `year`.
    """

    recent_share: float = 0
    recent_from: datetime.date = datetime.date.max
    general_share: float = 0
    year: int = 0

    @property
    def general_lot(self) -> dict[str, Any]:
        return {"general_share": self.general_share, "year": self.year}


NOTHING_HELD = HeldOut()


@dataclass(frozen=True)
class _Cut:
    """One file's sentences of a span, as a handle that `encode_corpus` can load."""

    path: str
    span: Span
    rewrite: Rewrite | None = None

    def rows(self) -> pa.Table:
        rows = FolderScratch.load_table(self.path)
        return rows.filter(self.span.mask(rows))

    def load(self) -> Arrays:
        lines = self.rows()["tokens"].combine_chunks()
        return {"text": join_lines(self.rewrite(lines) if self.rewrite else lines)}


@dataclass(frozen=True)
class Texts:
    index: pa.Table  # words per path, date, transcripts and held_out
    runner_for: Callable[[int], Runner]  # for work on so many words
    held_out: HeldOut = NOTHING_HELD
    rewrite: Rewrite | None = None
    split: Split = "unicode"  # of the rewritten sentences

    def rewritten(self, rewrite: Rewrite | None) -> "Texts":
        return replace(self, rewrite=rewrite or self.rewrite)

    def days(self, span: Span) -> dict[datetime.date, int]:
        """The words of each day that has any, oldest first."""
        rows = (
            self.index.filter(span.mask(self.index)).group_by("date").aggregate([("words", "sum")])
        )
        return dict(
            sorted(zip(rows["date"].to_pylist(), rows["words_sum"].to_pylist(), strict=True))
        )

    def words(self, span: Span) -> int:
        return sum(self.days(span).values())

    def describe(self, span: Span) -> dict[str, Any]:
        days = self.days(span)
        dates = {"from": str(min(days)), "to": str(max(days))}
        return dates | {"words": sum(days.values()), "transcripts": bool(span.transcripts)}

    def corpus(self, runner: Runner, span: Span) -> Corpus:
        return encode_corpus(runner, self._cuts(span), split=self.split)

    def sample(self, span: Span, most_words: int) -> pa.Array:
        """About this many words of sentences, drawn by their hash, and not rewritten."""
        below = min(HASH_RANGE * most_words // max(self.words(span), 1), HASH_RANGE)
        return self._drawn(span, partial(_is_below, below))

    def general_lot(self, last: datetime.date) -> pa.Array:
        """The sentences up to that day that are held out whatever their age."""
        return self._drawn(Span(datetime.date.min, last, None, True), itemgetter("general"))

    def _drawn(self, span: Span, chosen: Callable[[pa.Table], pa.Array]) -> pa.Array:
        cuts = self._cuts(span)
        runner = self.runner_for(len(cuts) * _WORDS_PER_FILE)
        parts = runner.map("drawing sentences", partial(_draw, chosen), cuts)
        return pa.concat_arrays([pa.array([], pa.string()), *parts]).sort()

    def encoded_sample(self, span: Span, most_words: int) -> Encoded:
        lines = self.sample(span, most_words)
        return encode_lines(self.rewrite(lines) if self.rewrite else lines, split=self.split)

    def _cuts(self, span: Span) -> list[_Cut]:
        paths = pc.unique(self.index.filter(span.mask(self.index))["path"]).to_pylist()
        return [_Cut(path, span, self.rewrite) for path in sorted(paths)]


@dataclass(frozen=True)
class Window:
    """The rows that texts are made of."""

    first: datetime.date
    last: datetime.date
    sources: Sequence[str]  # none means all
    spoken: Sequence[str]  # the sources of transcripts
    all_transcripts: bool  # even those before `first`

    def days(self, warehouse: Warehouse) -> list[str]:
        first = "" if self.all_transcripts and self.spoken else str(self.first)
        return [day for day in warehouse.state.days if first <= day <= str(self.last)]

    def read(self, paths: Sequence[str], columns: Sequence[str]) -> pa.Table:
        """With the further columns `date`, `source` and `transcripts`."""
        rows = read_rows(paths, ["date", "source", *columns])
        days, sources = rows["date"].to_numpy(), rows["source"].combine_chunks()
        transcripts = among(sources, self.spoken)
        wanted = (days >= np.datetime64(self.first)) | transcripts & self.all_transcripts
        wanted &= days <= np.datetime64(self.last)
        if self.sources:
            wanted &= among(sources, self.sources)
        return rows.append_column("transcripts", pa.array(transcripts)).filter(wanted)


def export_texts(
    warehouse: Warehouse,
    first: datetime.date,
    last: datetime.date,
    held_out: HeldOut = NOTHING_HELD,
    sources: Sequence[str] = (),
    all_transcripts: bool = False,
) -> Texts:
    cluster, spoken = warehouse.cluster, warehouse.state.transcript_sources
    window = Window(first, last, sources, spoken, all_transcripts)
    batches = in_batches(warehouse.files("sentences", window.days(warehouse)))
    task = partial(_export, cluster.scratch, window, held_out)
    runner = cluster.runner_for(len(batches) * _WORDS_PER_FILE)
    parts = [part for each in runner.map("reading sentences", task, batches) for part in each]
    return Texts(pa.concat_tables([_NO_INDEX, *parts]), cluster.runner_for, held_out)


def _export(
    scratch: FolderScratch, window: Window, held_out: HeldOut, paths: Sequence[str]
) -> list[pa.Table]:
    """Writes files of sentences, and returns their indexes."""
    rows = window.read(paths, ["tokens", "boilerplate"])
    rows = rows.select(["date", "tokens", "transcripts"]).filter(pc.invert(rows["boilerplate"]))
    general = _is_drawn(rows, held_out.year, held_out.general_share)
    is_held = general.copy()
    recent = np.flatnonzero(rows["date"].to_numpy() >= np.datetime64(held_out.recent_from))
    is_held[recent] |= _is_drawn(rows.take(recent), 1, held_out.recent_share)
    draw = xxhash64(2, rows["tokens"]) % HASH_RANGE
    for name, values in {"held_out": is_held, "general": general, "draw": draw}.items():
        rows = rows.append_column(name, pa.array(values))
    parts = (rows.slice(n, _SENTENCES_PER_FILE) for n in range(0, len(rows), _SENTENCES_PER_FILE))
    return [_index_of(part, scratch.save_table(part)) for part in parts]


def _is_drawn(rows: pa.Table, lot: int, share: float) -> np.ndarray:
    if not share:
        return np.zeros(len(rows), bool)
    return xxhash64(lot, rows["tokens"]) % HASH_RANGE < share * HASH_RANGE


@dataclass(frozen=True)
class _Lines:
    path: str

    def load(self) -> Arrays:
        return {"text": join_lines(FolderScratch.load_table(self.path)["tokens"].combine_chunks())}


def corpus_of(cluster: Cluster, lines: "DataFrame") -> Corpus:
    """All of a DataFrame whose one column, `tokens`, has a sentence a row."""
    paths = cluster.export(lines, "reading sentences", _SENTENCES_PER_FILE)
    corpus = encode_corpus(cluster, list(map(_Lines, paths)))
    files.remove_files(paths)
    return corpus


def index_texts(
    runner_for: Callable[[int], Runner], paths: Sequence[str], held_out: HeldOut = NOTHING_HELD
) -> Texts:
    parts = runner_for(len(paths) * _WORDS_PER_FILE).map("indexing sentences", _index, paths)
    return Texts(pa.concat_tables([_NO_INDEX, *parts]), runner_for, held_out)


def _is_below(limit: int, rows: pa.Table) -> pa.Array:
    return pc.less(rows["draw"], limit)


def _draw(chosen: Callable[[pa.Table], pa.Array], cut: _Cut) -> pa.Array:
    rows = cut.rows()
    return rows.filter(chosen(rows))["tokens"].cast(pa.string()).combine_chunks()


def _index(path: str) -> pa.Table:
    return _index_of(FolderScratch.load_table(path), path)


def _index_of(rows: pa.Table, path: str) -> pa.Table:
    words = pc.add(pc.count_substring(rows["tokens"], " "), 1)
    keys = ["date", "transcripts", "held_out"]
    totals = rows.select(keys).append_column("words", words).group_by(keys)
    index = totals.aggregate([("words", "sum")]).select([*keys, "words_sum"])
    paths = pa.array([path]).take(np.zeros(len(index), np.int32))
    return index.rename_columns([*keys, "words"]).append_column("path", paths)
