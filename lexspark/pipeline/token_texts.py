"""The warehouse's text as an acoustic model's tokens, spoken or as it was written."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa

from lexspark.config.subwords import SubwordSettings
from lexspark.corpus.dedup.fingerprint import stable_hash
from lexspark.corpus.subwords import SAMPLE_WORDS, Subwords, Tokenizer
from lexspark.corpus.text import Normalizer, TextRules, normalizer
from lexspark.engine.arrays import SCATTER
from lexspark.engine.scratch import FolderScratch
from lexspark.pipeline.sentences import (
    HASH_RANGE,
    NOTHING_HELD,
    HeldOut,
    Span,
    Texts,
    Window,
    export_texts,
    index_texts,
)
from lexspark.pipeline.text_rules import stored_rules
from lexspark.warehouse.data_files import in_batches, with_month
from lexspark.warehouse.months import Source, regroup
from lexspark.warehouse.warehouse import Warehouse


def subwords_for(settings: SubwordSettings) -> Subwords:
    """For a warehouse's text, which the user cannot fit to the tokenizer beforehand."""
    tokenizer = Tokenizer.read(str(settings.tokenizer))
    return Subwords(tokenizer, nemo=settings.token_format == "nemo", respell=True)


def token_texts(
    settings: SubwordSettings,
    warehouse: Warehouse,
    first: datetime.date,
    last: datetime.date,
    held_out: HeldOut = NOTHING_HELD,
    sources: Sequence[str] = (),
    all_transcripts: bool = False,
) -> Texts:
    """As `export_texts`. Refuses a tokenizer that cannot spell the text."""
    subwords = subwords_for(settings)
    export = _written_texts if settings.style == "written" else export_texts
    texts = export(warehouse, first, last, held_out, sources, all_transcripts)
    sample = texts.sample(Span(datetime.date.min, last, None, None), SAMPLE_WORDS)
    subwords.require_fit(sample, f"the warehouse's {settings.style} text")
    return replace(texts, rewrite=subwords, split="ascii")


def _written_texts(
    warehouse: Warehouse,
    first: datetime.date,
    last: datetime.date,
    held_out: HeldOut,
    sources: Sequence[str],
    all_transcripts: bool,
) -> Texts:
    cluster, spoken = warehouse.cluster, warehouse.state.transcript_sources
    window = Window(first, last, sources, spoken, all_transcripts)
    days = window.days(warehouse)
    months = {day[:7] for day in days}
    sentences = in_batches(warehouse.files("sentences", days))
    articles = in_batches(warehouse.files("articles", days))
    readers: list[Source] = [partial(_boilerplate, window, paths) for paths in sentences]
    readers += [partial(_articles, window, paths) for paths in articles]
    task = partial(_split, cluster.scratch, stored_rules(warehouse), held_out)
    split = regroup(warehouse, "finding sentences", months, readers, ["key"], task)
    return index_texts(cluster.runner_for, split, held_out)


def _boilerplate(window: Window, paths: Sequence[str]) -> pa.Table:
    rows = window.read(paths, ["article", "month", "tokens", "boilerplate"])
    rows = rows.filter(rows["boilerplate"])
    return pa.table({"key": rows["article"], "month": rows["month"], "repeated": rows["tokens"]})


def _articles(window: Window, paths: Sequence[str]) -> pa.Table:
    return with_month(window.read(paths, ["key", "title", "text"]))


def _split(
    scratch: FolderScratch, rules: TextRules, held_out: HeldOut, rows: pa.Table
) -> list[str]:
    """`rows` has articles, and their boilerplate, which comes with no date."""
    if "date" not in rows.column_names:
        return []
    repeats = defaultdict(set)
    for row in rows.filter(rows["date"].is_null()).to_pylist():
        repeats[row["key"]].add(row["repeated"])
    articles, splitter = rows.filter(rows["date"].is_valid()), normalizer(rules)
    columns = (articles[name].to_pylist() for name in ("title", "text", "key"))
    found = [
        _sentences(splitter, title, text, repeats[key])
        for title, text, key in zip(*columns, strict=True)
    ]
    lines = [line for each in found for line in each]
    hashes = np.fromiter(map(stable_hash, lines), np.int64, len(lines))
    owners = np.repeat(np.arange(len(found)), np.fromiter(map(len, found), np.intp))
    table = {name: articles[name].take(owners) for name in ("date", "transcripts")}
    table["tokens"] = pa.array(lines, pa.string())
    is_recent = table["date"].to_numpy() >= np.datetime64(held_out.recent_from)
    is_held = is_recent & ((hashes >> 32) % HASH_RANGE < held_out.recent_share * HASH_RANGE)
    general = (hashes.view(np.uint64) + np.uint64(held_out.year)) * SCATTER
    table["general"] = general < held_out.general_share * 2.0**64
    table["held_out"] = is_held | table["general"]
    return [scratch.save_table(pa.table(table | {"draw": hashes % HASH_RANGE}))]


def _sentences(
    splitter: Normalizer, title: str, text: str, boilerplate: Collection[str]
) -> list[str]:
    headline, body = splitter.written(title), splitter.written(text)
    lines = body if body[: len(headline)] == headline else headline + body
    if not boilerplate:
        return lines
    return [line for line in lines if " ".join(_spoken(splitter, line)) not in boilerplate]


def _spoken(splitter: Normalizer, line: str) -> list[str]:
    return [sentence.tokens for sentence in splitter.sentences(line)]
