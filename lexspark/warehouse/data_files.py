"""A table's Parquet files as kernels write and read them, with no JVM."""

import bisect
import datetime
import json
import uuid
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lexspark.engine.arrays import run_starts
from lexspark.engine.runner import within_budget
from lexspark.engine.scratch import FolderScratch
from lexspark.errors import InputError
from lexspark.storage import files
from lexspark.storage.delta_log import DataFile
from lexspark.warehouse.tables import arrow_schema

WORK_PER_ARTICLE = 30  # its keys and hashes cost as much as this many words do elsewhere
_BATCH_BYTES = 8 << 20  # as sentences, about 2 million tokens
_ROW_GROUP_BYTES = 4 << 20
_REPETITIVE = ["source", "date", "month", "file", "word", "position"]
_REPETITIVE += ["count", "capitalized", "initial", "acronym"]
# Without this, Spark refuses dates before 1582, as it cannot tell which calendar they are of.
_CALENDAR = {"org.apache.spark.version": "3.5.0"}


@dataclass(frozen=True)
class Destination:
    """Where tasks write a table's new files. They count only once the warehouse commits them."""

    folder: str
    table: str

    def write(self, rows: pa.Table) -> list[DataFile]:
        """In date order, and a file a month if the table has months. Absent columns are null."""
        if not len(rows):
            return []
        if not files.is_remote(self.folder) and not files.exists(self.folder):
            raise InputError(
                f"an executor cannot see the driver's folder {self.folder}. Put --warehouse on "
                "storage that every node shares, such as S3 or NFS."
            )
        rows = _conformed(rows, arrow_schema(self.table))
        if "date" in rows.column_names and np.any(np.diff(day_numbers(rows["date"])) < 0):
            rows = rows.sort_by("date")
        starts = [0]
        if "month" in rows.column_names:
            starts = np.flatnonzero(run_starts(day_numbers(rows["month"]))).tolist()
        ends = [*starts[1:], len(rows)]
        return [self._write(rows[start:end]) for start, end in zip(starts, ends, strict=True)]

    def _write(self, rows: pa.Table) -> DataFile:
        name = f"part-{uuid.uuid4()}.snappy.parquet"
        dated = [column for column in ("date", "month") if column in rows.column_names]
        with files.open_write(path := files.join(self.folder, name)) as stream:
            pq.write_table(
                rows.replace_schema_metadata(_CALENDAR),
                stream,
                row_group_size=1 + len(rows) * _ROW_GROUP_BYTES // max(rows.nbytes, 1),
                use_dictionary=_REPETITIVE,
                write_statistics=dated,
            )
            size = stream.tell()
        stats = {
            "numRecords": len(rows),
            "minValues": {column: str(rows[column][0].as_py()) for column in dated},
            "maxValues": {column: str(rows[column][-1].as_py()) for column in dated},
            "nullCount": dict.fromkeys(dated, 0),
        }
        return DataFile(path, size, 0, (), logged=name, stats=json.dumps(stats))

    def without(
        self, column: str, values: Callable[[], pa.Array], file: DataFile
    ) -> list[DataFile] | None:
        """A file anew, less the rows whose `column` is among the values. None if it has none."""
        going = pc.is_in(FolderScratch.load_table(file.path, [column])[column], values())
        if not pc.any(going).as_py():
            return None
        return self.write(FolderScratch.load_table(file.path).filter(pc.invert(going)))


def _conformed(rows: pa.Table, schema: pa.Schema) -> pa.Table:
    present = set(rows.column_names)
    columns = [
        rows[field.name].cast(field.type)
        if field.name in present
        else pa.nulls(len(rows), field.type)
        for field in schema
    ]
    return pa.table(columns, schema=schema)


def day_numbers(dates: pa.Array | pa.ChunkedArray) -> np.ndarray:
    return np.asarray(dates.cast(pa.int32()).to_numpy())


def with_month(rows: pa.Table) -> pa.Table:
    months = rows["date"].to_numpy().astype("datetime64[M]").astype("datetime64[D]")
    return rows.append_column("month", pa.array(months, pa.date32()))


def month_starts(months: Collection[str]) -> pa.Array:
    """Values of the column `month`, in order, for months as YYYY-MM."""
    days = [datetime.date.fromisoformat(f"{month}-01") for month in sorted(months)]
    return pa.array(days, pa.date32())


def may_hold(data: Iterable[DataFile], periods: Collection[str]) -> list[DataFile]:
    """The files that may have rows of these ISO days, or of these months, by the log alone."""
    ordered = sorted(periods)
    width = len(ordered[0]) if ordered else 0
    return [f for f in data if _any_between(ordered, *(day[:width] for day in f.days))]


def in_batches(data: Iterable[DataFile]) -> list[list[str]]:
    """Paths, with small files of neighbouring days together, so that each list repays a task."""
    ordered = sorted(data, key=lambda each: each.days)
    return within_budget([f.path for f in ordered], [f.size for f in ordered], _BATCH_BYTES)


def read_rows(paths: Iterable[str], columns: Sequence[str]) -> pa.Table:
    return pa.concat_tables(_nullable(FolderScratch.load_table(path, columns)) for path in paths)


def rows_of_days(days: Sequence[datetime.date], columns: Sequence[str], path: str) -> pa.Table:
    """A data file's rows of these sorted days. A file with none costs only its footer.

    `columns` must include `date`.
    """
    system, inner = files.filesystem(path)
    with system.open_input_file(inner) as stream:
        file = pq.ParquetFile(stream)
        date = file.schema.names.index("date")
        bounds = (file.metadata.row_group(n).column(date) for n in range(file.num_row_groups))
        groups = [
            group
            for group, known in enumerate(column.statistics for column in bounds)
            if known is None or not known.has_min_max or _any_between(days, known.min, known.max)
        ]
        rows = file.read_row_groups(groups, columns, use_threads=False)
    return _nullable(rows.filter(pc.is_in(rows["date"], pa.array(days, pa.date32()))))


def _nullable(rows: pa.Table) -> pa.Table:
    """Spark marks some columns of some files as never null, and such tables would not unite."""
    return rows.cast(pa.schema((field.name, field.type) for field in rows.schema))


def _any_between(ordered: Sequence[Any], first: Any, last: Any) -> bool:
    return bisect.bisect_left(ordered, first) < bisect.bisect_right(ordered, last)
