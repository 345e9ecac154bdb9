"""Drawing the sentences to tag, each with the tags that it has already."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import among
from lexspark.engine.hashing import xxhash64
from lexspark.engine.scratch import FolderScratch
from lexspark.warehouse.months import counted_sentences, regroup, stored_months, then
from lexspark.warehouse.tables import columns
from lexspark.warehouse.warehouse import Warehouse

_HASH_RANGE = 1 << 30
_SENTENCES_PER_TASK = 50_000
_WORK_PER_WORD = 5  # tagging is slow, so its tasks take fewer words than others do
_PLACE, _TAGS = ["article", "position"], ["tags", "features"]


def export_sample(
    warehouse: Warehouse, months: Sequence[str], shares: Mapping[str, float], reuse: bool
) -> list[str]:
    """Files of `SAMPLED` rows. `shares` says how much of each ISO day is wanted."""
    state = warehouse.state
    days = pa.array(map(datetime.date.fromisoformat, shares), pa.date32())
    limits = np.array([int(share * _HASH_RANGE) for share in shares.values()], np.int64)
    sentences = counted_sentences(warehouse, months, columns("sentences")[:-1])
    sources = then(partial(_drawn, days, limits, state.transcript_sources), sentences)
    if reuse:
        sources += stored_months(warehouse, "tags", months, [*_PLACE, "month", *_TAGS])
    work = Counter[str]()
    for day, share in shares.items():
        work[day[:7]] += int(share * state.days[day][1] * _WORK_PER_WORD)
    save = partial(_save, warehouse.cluster.scratch)
    return regroup(warehouse, "sampling sentences", months, sources, ["article"], save, work)


def _drawn(days: pa.Array, limits: np.ndarray, spoken: Sequence[str], rows: pa.Table) -> pa.Table:
    below = limits[pc.index_in(rows["date"], days).to_numpy()]
    is_drawn = xxhash64(rows["article"], rows["position"]) % _HASH_RANGE < below
    return rows.filter(is_drawn | among(rows["source"].combine_chunks(), spoken))


def _save(scratch: FolderScratch, rows: pa.Table) -> list[str]:
    """`rows` has sampled sentences, and stored tags, which come with no tokens."""
    if "tokens" not in rows.column_names:
        return []
    if "tags" in rows.column_names:
        stored = rows.select(_PLACE + _TAGS).filter(rows["tokens"].is_null())
        sample = rows.drop_columns(_TAGS).filter(rows["tokens"].is_valid())
        rows = sample.join(stored, _PLACE, use_threads=False)
    else:
        for name in _TAGS:
            rows = rows.append_column(name, pa.nulls(len(rows), pa.string()))
    rows = rows.sort_by([(name, "ascending") for name in ("date", *_PLACE)])
    starts = range(0, len(rows), _SENTENCES_PER_TASK)
    return [scratch.save_table(rows.slice(start, _SENTENCES_PER_TASK)) for start in starts]
