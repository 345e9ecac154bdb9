"""Rewriting months of `sentences`, with their boilerplate marked.

Whole months are rewritten: the boilerplate cap is per month, and files stay few.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lexspark.corpus.dedup.boilerplate import (
    MONTHS_RUNNING,
    long_sentences,
    mark_boilerplate,
    recurring_sentences,
    with_text_hash,
)
from lexspark.days import months_after
from lexspark.engine.exchange import Mail, table_mail
from lexspark.engine.scratch import FolderScratch, Handle, put
from lexspark.storage import files
from lexspark.storage.delta_log import DataFile
from lexspark.warehouse.data_files import Destination, month_starts
from lexspark.warehouse.months import Source, deliver, of_months, regroup, stored_months, then
from lexspark.warehouse.state import digest
from lexspark.warehouse.tables import columns
from lexspark.warehouse.warehouse import Warehouse

# The recurring sentences of one month. They depend on earlier months alone, so a night finds them
# here and need not read those months.
_CACHE = "recurring.parquet"
_TOKENS_PER_SEARCH = 20_000_000
_NONE = pa.schema({"month": pa.date32(), "text_hash": pa.int64()}).empty_table()
_UNMARKED = columns("sentences")[:-1]
Text = Callable[[Collection[str]], list[Source]]  # the sentences of some months, with `text_hash`


class Arriving(NamedTuple):
    """New sentences, with `text_hash`."""

    months: set[str]
    rows: Source


def rewrite_sentences(
    warehouse: Warehouse,
    months: set[str],
    arriving: Sequence[Arriving] = (),
    gone: np.ndarray | None = None,
) -> None:
    """`state` must already tally the articles `arriving`, and no longer the keys `gone`."""
    scratch, state = warehouse.cluster.scratch, warehouse.state

    def before(some: Collection[str]) -> list[Source]:
        return then(with_text_hash, stored_months(warehouse, "sentences", some, _UNMARKED))

    def now(some: Collection[str]) -> list[Source]:
        rows = before(some)
        if gone is not None and len(gone):
            rows = then(partial(_without, put(scratch, {"keys": gone})), rows)
        added = [each.rows for each in arriving if not each.months.isdisjoint(some)]
        return then(partial(of_months, month_starts(some)), added) + rows

    recurring, changed, stored = _NONE, set(), state.revisions().keys()
    if state.text["max_repeats"]:
        later = (_shifted(months, 1) & stored) - months
        recurring = _cached(warehouse, now, _after_a_run(months | later, stored))
        # A late article can begin or complete a run of months, and so change those after it.
        old = _find(warehouse, before, later)
        changed = {month for month in later if _hashes(old, month) != _hashes(recurring, month)}
        state.note_rewrite(changed)
    rewritten = months | changed
    rules = state.text["max_repeats"], scratch.save_table(recurring), state.transcript_sources
    store = partial(_store, warehouse.destination("sentences"), *rules)
    written = regroup(
        warehouse, "writing sentences", rewritten, now(rewritten), ["text_hash"], store
    )
    warehouse.replace_months("sentences", written, rewritten)


def _without(gone: Handle, rows: pa.Table) -> pa.Table:
    return rows.filter(~np.isin(rows["article"].to_numpy(), gone.load()["keys"]))


def _store(
    destination: Destination, max_repeats: int, recurring: str, spared: list[str], rows: pa.Table
) -> list[DataFile]:
    known = of_months(pc.unique(rows["month"]), FolderScratch.load_table(recurring))
    return destination.write(mark_boilerplate(rows, max_repeats, known, spared))


def assign_role(warehouse: Warehouse, sources: Collection[str], role: str) -> None:
    """Within a stage. Transcripts keep their recurring sentences, so stored ones may change."""
    state = warehouse.state
    spoken = set(state.transcript_sources)
    state.roles |= dict.fromkeys(sorted(sources), role)
    recast = (spoken ^ set(state.transcript_sources)) & state.sources.keys()
    if recast and (months := _after_a_run(state.revisions(), state.revisions())):
        rewrite_sentences(warehouse, months)
        state.note_rewrite(months)
        warehouse.pin()


def _after_a_run(months: Iterable[str], stored: Collection[str]) -> set[str]:
    """Those in which a sentence can recur: they and the months before them all have articles."""
    return {m for m in months if all(each in stored for each in {m, *_shifted([m], -1)})}


def _shifted(months: Iterable[str], direction: int) -> set[str]:
    """The months within a run's length after (1) or before (-1) any of these."""
    steps = range(1, MONTHS_RUNNING + 1)
    return {months_after(month, direction * step) for month in months for step in steps}


def _find(warehouse: Warehouse, text: Text, months: Collection[str]) -> pa.Table:
    if not months:
        return _NONE
    earlier = {month for month in _shifted(months, -1) if month >= "0001"}
    tokens = warehouse.state.tokens(earlier)
    targets = [partial(_recurring_in, months)] * (1 + tokens // _TOKENS_PER_SEARCH)
    _, found = warehouse.cluster.runner_for(tokens).exchange(
        "finding boilerplate", partial(_send_long, len(targets)), text(earlier), deliver, targets
    )
    return pa.concat_tables([_NONE, *(table for each in found for table in each)])


def _send_long(shards: int, source: Source) -> tuple[Mail, None]:
    long = long_sentences(source())
    return table_mail(long, long["text_hash"].to_numpy() % shards), None


def _recurring_in(months: Collection[str], long: pa.Table) -> list[pa.Table]:
    return [_of_months(recurring_sentences(long), months)]


def _cached(warehouse: Warehouse, text: Text, months: set[str]) -> pa.Table:
    if not months:
        return _NONE
    state, path, newest = warehouse.state, warehouse.path(_CACHE), max(months)
    revisions = state.revisions()
    basis = [revisions[month] for month in sorted(_shifted([newest], -1))]
    key = {b"key": digest(basis, state.text).encode()}
    with suppress(pa.ArrowInvalid, OSError):  # missing or damaged
        if (cached := FolderScratch.load_table(path)).schema.metadata == key:
            return pa.concat_tables([_find(warehouse, text, months - {newest}), cached])
    found = _find(warehouse, text, months)
    kept = _of_months(found, [newest]).replace_schema_metadata(key)
    pq.write_table(kept, content := pa.BufferOutputStream())
    files.write_bytes(path, content.getvalue().to_pybytes())
    return found


def _of_months(recurring: pa.Table, months: Collection[str]) -> pa.Table:
    return of_months(month_starts(months), recurring)


def _hashes(recurring: pa.Table, month: str) -> set[int]:
    return set(_of_months(recurring, [month])["text_hash"].to_pylist())
