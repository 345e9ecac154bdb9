"""Letting articles in and out, so that `articles`, `duplicates` and `sentences` agree."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.corpus.dedup.duplicates import Copies, find_copies
from lexspark.corpus.text import TextRules
from lexspark.engine.runner import Runner
from lexspark.engine.scratch import FolderScratch
from lexspark.pipeline.ingest.corrections import find_outdated
from lexspark.pipeline.ingest.parse import Reading, split_chunk
from lexspark.pipeline.ingest.removal import take_out
from lexspark.pipeline.ingest.rewrite import rewrite_sentences
from lexspark.pipeline.ingest.storing import arriving_sentences, store_articles
from lexspark.warehouse.data_files import WORK_PER_ARTICLE, read_rows
from lexspark.warehouse.warehouse import Warehouse

_TALLIED = pa.schema(
    {"key": pa.int64(), "source": pa.string(), "date": pa.date32(), "tokens": pa.int64()}
)
_NO_KEYS = np.empty(0, np.int64)
_COPIES_FIRST_CHUNK = 1 << 30  # beyond the number of any chunk that was read


@dataclass
class Admission:
    added: int = 0
    displaced: int = 0  # stored articles that gave way to an earlier copy
    corrected: int = 0  # records, stored or new, that a later version replaced
    removed: int = 0  # stored articles that were retracted or replaced
    restored: int = 0  # copies of those, which now count in their place
    days: set[str] = field(default_factory=set)  # on which articles were added


def split_articles(
    warehouse: Warehouse, rules: TextRules, chunks: Sequence[str], first_number: int = 0
) -> Reading:
    """Chunks are numbered, and those of one `admit` must not share a number."""
    cluster, parsed = warehouse.cluster, Reading()
    runner, task = cluster.python_runner(len(chunks)), partial(split_chunk, cluster.scratch, rules)
    for part in runner.map("normalising text", task, list(enumerate(chunks, first_number))):
        parsed.absorb(part)
    return parsed


def admit_newest(
    warehouse: Warehouse,
    rules: TextRules,
    parsed: Reading,
    allow_retracted: bool = False,
    read_again: Collection[str] = (),
    in_order: bool = True,
) -> Admission:
    """`admit`, where the later version of an article replaces the earlier. See `find_outdated`."""
    barred, pardoned = _retracted_keys(warehouse), _NO_KEYS
    if allow_retracted:
        barred, pardoned = pardoned, barred
        incoming = read_rows(parsed.article_files, ["key"])["key"].combine_chunks()
        warehouse.delete_matching("retractions", "key", incoming)
    outdated = find_outdated(warehouse, parsed, barred, pardoned, read_again, in_order)
    if not len(outdated):
        return admit(warehouse, parsed, barred=barred)
    removed, chunks = take_out(warehouse, outdated)
    both = split_articles(warehouse, rules, chunks, first_number=_COPIES_FIRST_CHUNK)
    both.absorb(parsed)
    admission = admit(warehouse, both, removed, np.union1d(barred, outdated["key"].to_numpy()))
    admission.corrected = len(outdated)
    return admission


def admit(
    warehouse: Warehouse,
    parsed: Reading,
    removed: np.ndarray = _NO_KEYS,
    barred: np.ndarray | None = None,
) -> Admission:
    """Store parsed articles. `removed` has the keys that this stage has deleted already, and
    `barred` those that must not enter, by default the retracted ones."""
    barred = _retracted_keys(warehouse) if barred is None else barred
    entering, copies, leaving = _judge(warehouse, parsed, removed, barred)
    displaced = leaving.filter(pc.is_valid(leaving["duplicate_of"]))
    restored = int(np.isin(entering["key"].to_numpy(), removed).sum())
    admission = Admission(len(entering) - restored, len(displaced), restored=restored)
    admission.removed = len(leaving) - len(displaced)
    admission.days = set(map(str, entering["date"].unique().to_pylist()))
    months = set()
    for rows, change in ((entering, 1), (leaving, -1)):
        for key, source, date, tokens in zip(
            *rows.select(_TALLIED.names).to_pydict().values(), strict=True
        ):
            months.add(str(date)[:7])
            warehouse.state.tally(str(date), source, key, tokens, change)

    if len(displaced):
        warehouse.delete_matching("articles", "key", displaced["key"].combine_chunks())
    store_articles(warehouse, parsed, entering, copies, displaced)
    if months:
        arriving = arriving_sentences(parsed, entering)
        rewrite_sentences(warehouse, months, arriving, leaving["key"].to_numpy())
    return admission


class _Verdicts(NamedTuple):
    """The columns of `_TALLIED` and `duplicate_of`; new articles also have `uid`, and `part`,
    the number of their file."""

    entering: pa.Table  # new articles that are the earliest of their kind
    copies: pa.Table  # new articles that are duplicates
    leaving: pa.Table  # stored articles that were removed, or now have an earlier copy


def _judge(
    warehouse: Warehouse, parsed: Reading, removed: np.ndarray, barred: np.ndarray
) -> _Verdicts:
    articles = parsed.articles + sum(warehouse.state.sources.values())
    runner = warehouse.cluster.runner_for(WORK_PER_ARTICLE * articles)
    found = find_copies(
        runner,
        new_files=parsed.article_files,
        new_articles=parsed.articles,
        stored_files=warehouse.data_files("articles") + warehouse.data_files("duplicates"),
        similarity=warehouse.state.stages["ingest"]["similarity"],
        barred=barred,
        removed=removed,
    )
    new = _new_articles(parsed, found)
    is_copy = pc.is_valid(new["duplicate_of"])
    # A duplicate that is not new was stored as an original, until its earlier copy came.
    displaced = np.setdiff1d(np.fromiter(found.original, np.int64), new["key"].to_numpy())
    leaving = _stored_articles(warehouse, runner, np.union1d(displaced, removed), found)
    return _Verdicts(new.filter(pc.invert(is_copy)), new.filter(is_copy), leaving)


def _retracted_keys(warehouse: Warehouse) -> np.ndarray:
    tables = (FolderScratch.load_table(p, ["key"]) for p in warehouse.data_files("retractions"))
    return np.concatenate([_NO_KEYS, *(table["key"].to_numpy() for table in tables)])


def _new_articles(parsed: Reading, found: Copies) -> pa.Table:
    """Those parsed, less the very records that the warehouse has met before."""
    schema = _TALLIED.append(pa.field("uid", pa.int64()))
    parts = [FolderScratch.load_table(path, schema.names) for path in parsed.article_files]
    numbers = np.repeat(np.arange(len(parts)), np.fromiter(map(len, parts), np.intp))
    rows = _with_originals(parts, schema, found).append_column("part", pa.array(numbers))
    return rows.filter(~np.isin(rows["uid"].to_numpy(), found.repeated))


def _stored_articles(
    warehouse: Warehouse, runner: Runner, keys: np.ndarray, found: Copies
) -> pa.Table:
    paths = warehouse.data_files("articles") if len(keys) else []
    parts = runner.map("finding articles", partial(_with_keys, keys), paths)
    return _with_originals(parts, _TALLIED, found)


def _with_originals(parts: Sequence[pa.Table], schema: pa.Schema, found: Copies) -> pa.Table:
    """One table, with `duplicate_of`: the key of each row's earliest copy, or null."""
    rows = pa.concat_tables([schema.empty_table(), *(part.cast(schema) for part in parts)])
    originals = pa.array(map(found.original.get, rows["key"].to_pylist()), pa.int64())
    return rows.append_column("duplicate_of", originals)


def _with_keys(keys: np.ndarray, path: str) -> pa.Table:
    rows = FolderScratch.load_table(path, _TALLIED.names)
    return rows.filter(np.isin(rows["key"].to_numpy(), keys))
