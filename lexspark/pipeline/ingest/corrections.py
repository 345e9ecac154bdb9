"""Finding the records, new or stored, that a later version of the same article replaces.

Only hashes are compared at first, and only of the days around the new records. Texts are read
for the few records that then have a rival.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from lexspark.corpus.dedup.versions import MOST_DAYS_APART, Version, lacks_id, lineage, outdated
from lexspark.days import day_number
from lexspark.engine.arrays import run_starts
from lexspark.engine.scratch import FolderScratch, Handle, put
from lexspark.pipeline.ingest.parse import RAW_COLUMNS, Reading
from lexspark.warehouse.data_files import WORK_PER_ARTICLE, day_numbers, rows_of_days
from lexspark.warehouse.warehouse import Warehouse

_OUTDATED = pa.schema({"key": pa.int64(), "source": pa.string(), "date": pa.date32()})
# A record is a row of these. `_FILE` is the number of the Parquet file that holds it.
_LINEAGE, _DAY, _KEY, _FILE, _ARRIVAL = range(5)
_NO_RECORDS = np.empty((0, 5), np.int64)
_BARRED_BEFORE, _STORED, _NEW = range(3)
_RECORDS_PER_TASK = 5_000


def find_outdated(
    warehouse: Warehouse,
    parsed: Reading,
    barred: np.ndarray,
    pardoned: np.ndarray,
    read_again: Collection[str] = (),
    in_order: bool = True,
) -> pa.Table:
    """The `key`, `source` and `date` of each outdated record.

    Records with `barred` keys take no part, and `pardoned` ones lose ties. `read_again` has the
    input files that were read before. `in_order` says that `parsed` keeps each file's order.
    """
    cluster = warehouse.cluster
    stored_files = warehouse.data_files("articles") + warehouse.data_files("duplicates")
    paths = parsed.article_files + stored_files
    new = _numbered([_new_records(path) for path in parsed.article_files], 0)
    new = new[~np.isin(new[:, _KEY], barred)]
    related = _stored_records(warehouse, new, stored_files, read_again)
    stored = _numbered(related, len(parsed.article_files))
    records = np.concatenate([new, stored])
    records[:, _ARRIVAL] = np.where(np.isin(records[:, _KEY], stored[:, _KEY]), _STORED, _NEW)
    records[np.isin(records[:, _KEY], pardoned), _ARRIVAL] = _BARRED_BEFORE
    if not len(rivals := _with_rivals(records)):
        return _OUTDATED.empty_table()

    shards = 1 + len(rivals) // _RECORDS_PER_TASK
    items = [(paths[n], rivals[rivals[:, _FILE] == n]) for n in np.unique(rivals[:, _FILE])]
    runner = cluster.runner_for(warehouse.state.tokens() * len(items) // len(paths) + len(rivals))
    sent = runner.map("reading versions", partial(_send, cluster.scratch, shards), items)
    inboxes = [[each[shard] for each in sent if shard in each] for shard in range(shards)]
    task = partial(_compare, in_order)
    return pa.concat_tables(cluster.python_runner(shards).map("comparing versions", task, inboxes))


def _records(rows: pa.Table, lineages: Sequence[int]) -> np.ndarray:
    records = np.zeros((len(rows), _NO_RECORDS.shape[1]), np.int64)
    records[:, _LINEAGE], records[:, _KEY] = lineages, rows["key"].to_numpy()
    records[:, _DAY] = day_numbers(rows["date"])
    return records


def _numbered(parts: Sequence[np.ndarray], first: int) -> np.ndarray:
    records = np.concatenate([_NO_RECORDS, *parts])
    records[:, _FILE] = np.repeat(np.arange(len(parts)) + first, [len(part) for part in parts])
    return records


def _new_records(path: str) -> np.ndarray:
    rows = FolderScratch.load_table(path, ["key", "date", "lineage"])
    return _records(rows, rows["lineage"].to_numpy())


def _stored_records(
    warehouse: Warehouse, new: np.ndarray, paths: Sequence[str], read_again: Collection[str]
) -> list[np.ndarray]:
    """Per file, the records that share a lineage with a new one, and are dated near it."""
    reach = np.arange(-MOST_DAYS_APART, MOST_DAYS_APART + 1)
    near = set((np.unique(new[:, _DAY])[:, None] + reach).ravel().tolist())
    cluster, tallies = warehouse.cluster, warehouse.state.days
    days = [d for d in map(datetime.date.fromisoformat, sorted(tallies)) if day_number(d) in near]
    if not days:
        return []
    runner = cluster.runner_for(WORK_PER_ARTICLE * sum(tallies[str(day)][0] for day in days))
    wanted = put(cluster.scratch, {"lineages": np.unique(new[:, _LINEAGE])})
    task = partial(_related, days, frozenset(read_again), wanted)
    return runner.map("finding versions", task, paths)


def _related(
    days: Sequence[datetime.date], read_again: Collection[str], wanted: Handle, path: str
) -> np.ndarray:
    rows = rows_of_days(days, ["key", "source", "id", "date", "file"], path)
    found = rows.to_pylist()
    if any(lacks_id(row["id"]) and row["file"] in read_again for row in found):
        rows = rows_of_days(days, ["key", *RAW_COLUMNS], path)
        found = rows.to_pylist()
    else:  # the texts stay unread, as a record with no id has rivals only in its own file
        rows = rows.filter(np.array([not lacks_id(row["id"]) for row in found], bool))
        found = rows.to_pylist()
    if not found:
        return _NO_RECORDS
    records = _records(rows, list(map(lineage, found)))
    return records[np.isin(records[:, _LINEAGE], wanted.load()["lineages"])]


def _with_rivals(records: np.ndarray) -> np.ndarray:
    """Once each, the records that have another of their lineage within reach."""
    records = records[np.lexsort(records[:, :_ARRIVAL].T[::-1])]
    records = records[run_starts(records[:, _LINEAGE]) | run_starts(records[:, _KEY])]
    steps = np.diff(records[:, :_KEY], axis=0)
    paired = np.flatnonzero((steps[:, _LINEAGE] == 0) & (steps[:, _DAY] <= MOST_DAYS_APART))
    return records[np.union1d(paired, paired + 1)]


def _send(scratch: FolderScratch, shards: int, item: tuple[str, np.ndarray]) -> dict[int, str]:
    """A file's wanted rows, as a scratch file for each shard that gets some."""
    path, records = item
    rows = scratch.load_table(path, ["key", *RAW_COLUMNS])
    keys, first = np.unique(rows["key"].to_numpy(), return_index=True)
    places = first[np.searchsorted(keys, records[:, _KEY])]
    rows = rows.take(places).append_column("place", pa.array(places))
    for name, column in (("lineage", _LINEAGE), ("arrival", _ARRIVAL), ("part", _FILE)):
        rows = rows.append_column(name, pa.array(records[:, column]))
    shard = records[:, _LINEAGE] % shards
    return {int(n): scratch.save_table(rows.filter(shard == n)) for n in np.unique(shard)}


def _compare(in_order: bool, inbox: Sequence[str]) -> pa.Table:
    lineages, rows = defaultdict(list), {}
    for path in inbox:
        for row in FolderScratch.load_table(path).to_pylist():
            known = in_order and row["arrival"] == _NEW  # a table keeps no order
            arrival = (row["arrival"], row["file"], *[row["part"], row["place"]] * known)
            fields = {name: row[name] for name in ("key", "id", "date", "time", "title", "text")}
            lineages[row["lineage"]].append(Version(**fields, arrival=arrival))
            rows[row["key"]] = row
    keys = [key for versions in lineages.values() for key in outdated(versions)]
    return pa.Table.from_pylist([rows[key] for key in keys], _OUTDATED)
