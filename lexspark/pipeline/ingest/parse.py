"""The executors' share of an ingest: files to articles, and articles to sentences."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np
import pyarrow as pa

from lexspark.corpus.archives import Article, InputFile, Notice, ReadSettings, Reject, read_file
from lexspark.corpus.dedup.boilerplate import with_text_hash
from lexspark.corpus.dedup.fingerprint import BANDS, signatures, stable_hash
from lexspark.corpus.dedup.versions import lineage
from lexspark.corpus.text import Normalizer, Sentence, TextRules, normalizer
from lexspark.engine.scratch import FolderScratch
from lexspark.errors import InputError
from lexspark.storage.files import exists

RAW_COLUMNS = ["id", "source", "date", "time", "title", "text", "file"]
# Articles are stored in chunks of this size, so that one large file spreads over many tasks.
_CHUNK_CHARACTERS = 3_000_000
_REJECTS_PER_FILE = 100_000
_EXAMPLES = 5
# A body this long identifies its article whatever the headline.
_TELLING_BODY_TOKENS = 20


@dataclass
class Reading:
    """Parquet files in the scratch folder, and a summary small enough for the driver."""

    article_files: list[str] = field(default_factory=list)
    sentence_files: list[str] = field(default_factory=list)  # once split, one for each of those
    reject_files: list[str] = field(default_factory=list)
    articles: int = 0
    sources: set[str] = field(default_factory=set)
    rejected: Counter[str] = field(default_factory=Counter)  # by kind
    faults: Counter[str] = field(default_factory=Counter)  # by file
    examples: list[Reject] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def note_rejects(self, scratch: FolderScratch, rejects: Sequence[Reject]) -> None:
        if rejects:
            names = {"file": "path"} | {n: n for n in ("place", "kind", "reason", "fault")}
            table = {name: [getattr(r, source) for r in rejects] for name, source in names.items()}
            self.reject_files.append(scratch.save_table(pa.table(table)))
            self.rejected.update(reject.kind for reject in rejects)
            self.faults.update(reject.path for reject in rejects if reject.fault)
            self._keep_examples(rejects)

    def absorb(self, other: "Reading") -> None:
        self.article_files += other.article_files
        self.sentence_files += other.sentence_files
        self.reject_files += other.reject_files
        self.articles += other.articles
        self.sources |= other.sources
        self.rejected += other.rejected
        self.faults.update(other.faults)
        self.notices += other.notices
        self._keep_examples(other.examples)

    def _keep_examples(self, rejects: Sequence[Reject]) -> None:
        self.examples = sorted([*self.examples, *rejects], key=lambda r: not r.fault)[:_EXAMPLES]


def read_batch(
    scratch: FolderScratch, settings: ReadSettings, batch: Sequence[InputFile]
) -> Reading:
    """Read files into chunks of raw articles."""
    reading = Reading()
    rows: list[tuple[object, ...]] = []
    rejects: list[Reject] = []
    size = 0

    def flush() -> None:
        if rows:
            table = pa.table([list(column) for column in zip(*rows, strict=True)], RAW_COLUMNS)
            reading.article_files.append(scratch.save_table(table))
        reading.note_rejects(scratch, rejects)
        rows.clear()
        rejects.clear()

    for file, record in _records(batch, settings):
        if isinstance(record, Article):
            rows.append((*(getattr(record, name) for name in RAW_COLUMNS[:-1]), file.path))
            size += len(record.text) + len(record.title) + 100
        elif isinstance(record, Reject):
            rejects.append(record)
        else:
            reading.notices.append(record)
        if size >= _CHUNK_CHARACTERS or len(rejects) >= _REJECTS_PER_FILE:
            flush()
            size = 0
    flush()
    return reading


def _records(
    batch: Sequence[InputFile], settings: ReadSettings
) -> Iterator[tuple[InputFile, Article | Reject | Notice]]:
    paths = [file.copy or file.path for file in batch]
    if not any(map(exists, paths)):
        raise InputError(
            f"an executor cannot see {paths[0]}. Put the input on storage that every "
            "node shares, such as S3 or NFS."
        )
    return ((file, record) for file in batch for record in read_file(file, settings))


def split_chunk(scratch: FolderScratch, rules: TextRules, chunk: tuple[int, str]) -> Reading:
    """Normalise and fingerprint one numbered chunk. `uid` ties sentences to their article."""
    number, path = chunk
    raw = scratch.load_table(path)
    rows, keys, lineages, lengths, contents = [], [], [], [], []
    sentences: list[Sentence] = []
    sentence_counts, wordless = [], []
    speaker = normalizer(rules)  # once, because the look-up compares whole replacement lists
    for row, article in enumerate(raw.to_pylist()):
        found, content = _sentences(speaker, article["title"], article["text"])
        if not found:
            place, reason = f"article {article['id']}", "it holds no words; nothing to do"
            wordless.append(Reject(article["file"], place, "empty", reason, False))
            continue
        rows.append(row)
        keys.append(stable_hash(*(str(article[name]) for name in RAW_COLUMNS[:-1])))
        lineages.append(lineage(article))
        lengths.append(_words(found))
        contents.append(content)
        sentences += found
        sentence_counts.append(len(found))

    reading = Reading(articles=len(rows))
    reading.note_rejects(scratch, wordless)
    if rows:
        uids = np.array(rows, np.int64) + (number << 32)
        bands = signatures(contents).ravel()
        articles = {
            "uid": uids,
            "key": pa.array(keys, pa.int64()),
            "lineage": pa.array(lineages, pa.int64()),
            "tokens": lengths,
            "content_hash": pa.array(map(stable_hash, contents), pa.int64()),
            "signature": pa.ListArray.from_arrays(np.arange(len(rows) + 1) * BANDS, bands),
        } | {name: raw[name].take(rows) for name in RAW_COLUMNS}
        table = {
            "uid": np.repeat(uids, sentence_counts),
            "position": np.concatenate([np.arange(n, dtype=np.int32) for n in sentence_counts]),
            "tokens": [sentence.tokens for sentence in sentences],
            "shapes": [sentence.shapes for sentence in sentences],
            "source": articles["source"].take(np.repeat(np.arange(len(rows)), sentence_counts)),
        }
        reading.sources = set(articles["source"].unique().to_pylist())
        reading.article_files.append(scratch.save_table(pa.table(articles)))
        reading.sentence_files.append(scratch.save_table(with_text_hash(pa.table(table))))
    return reading


def _words(sentences: Sequence[Sentence]) -> int:
    return sum(map(len, map(attrgetter("shapes"), sentences)))


def _sentences(speaker: Normalizer, title: str, text: str) -> tuple[list[Sentence], str]:
    """An article's sentences, headline first, and the tokens that identify its content."""
    headline, body = speaker.sentences(title), speaker.sentences(text)
    if [each.tokens for each in body[: len(headline)]] == [each.tokens for each in headline]:
        body = body[len(headline) :]  # many sources repeat the headline in the text
    telling = _words(body) >= _TELLING_BODY_TOKENS
    return headline + body, " ".join(each.tokens for each in (body if telling else headline + body))
