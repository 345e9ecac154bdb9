"""Writing the articles of an ingest where its verdicts send them."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import run_starts
from lexspark.engine.scratch import FolderScratch
from lexspark.pipeline.ingest.parse import Reading
from lexspark.pipeline.ingest.rewrite import Arriving
from lexspark.storage.delta_log import DataFile
from lexspark.warehouse.data_files import Destination, with_month
from lexspark.warehouse.warehouse import Warehouse

_TOKENS_PER_FILE = 5_000_000
# A Parquet file, and for the rows wanted of it: what identifies them, then the columns to add.
_Pick = tuple[str, pa.Table]


def store_articles(
    warehouse: Warehouse, parsed: Reading, entering: pa.Table, copies: pa.Table, displaced: pa.Table
) -> None:
    """The new originals go to `articles`; their copies and the displaced to `duplicates`."""
    if len(entering):
        _append(warehouse, "articles", _batches(parsed, entering, ["uid"]))
    batches = _batches(parsed, copies, ["uid", "duplicate_of"])
    holders = warehouse.data_files("articles", set(map(str, displaced["date"].to_pylist())))
    batches += [[(path, displaced.select(["key", "duplicate_of"]))] for path in holders]
    if batches:
        _append(warehouse, "duplicates", batches)


def arriving_sentences(parsed: Reading, entering: pa.Table) -> list[Arriving]:
    result = []
    for part, rows in _by_part(entering):
        labels = with_month(
            pa.table({"uid": rows["uid"], "article": rows["key"], "date": rows["date"]})
        )
        months = {str(month)[:7] for month in labels["month"].unique().to_pylist()}
        result.append(Arriving(months, partial(_picked, (parsed.sentence_files[part], labels))))
    return result


def _by_part(verdicts: pa.Table) -> list[tuple[int, pa.Table]]:
    """Copies, as a pickled slice would take the whole table along."""
    parts = verdicts["part"].to_numpy()
    starts = np.flatnonzero(run_starts(parts))
    places = np.split(np.arange(len(parts)), starts[1:]) if len(parts) else []
    return [(int(parts[rows[0]]), verdicts.take(rows)) for rows in places]


def _batches(parsed: Reading, verdicts: pa.Table, names: Sequence[str]) -> list[list[_Pick]]:
    batches: dict[int, list[_Pick]] = {}
    tokens = 0
    for part, rows in _by_part(verdicts):
        pick = parsed.article_files[part], rows.select(names)
        batches.setdefault(tokens // _TOKENS_PER_FILE, []).append(pick)
        tokens += pc.sum(rows["tokens"]).as_py()
    return list(batches.values())


def _append(warehouse: Warehouse, table: str, batches: list[list[_Pick]]) -> None:
    runner = warehouse.cluster.runner_for(len(batches) * _TOKENS_PER_FILE)
    written = runner.map(f"writing {table}", partial(_write, warehouse.destination(table)), batches)
    warehouse.append(table, [file for each in written for file in each])


def _write(destination: Destination, batch: Sequence[_Pick]) -> list[DataFile]:
    return destination.write(pa.concat_tables(map(_picked, batch)))


def _picked(pick: _Pick) -> pa.Table:
    path, wanted = pick
    rows, (key, *added) = FolderScratch.load_table(path), wanted.column_names
    places = pc.index_in(rows[key], wanted[key].combine_chunks())
    if places.null_count:
        rows, places = rows.filter(places.is_valid()), places.drop_null()
    for name in added:
        rows = rows.append_column(name, wanted[name].take(places))
    return rows
