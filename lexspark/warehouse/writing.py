"""The ways to change a table's rows. Each is one Delta commit.

Rows from kernels are committed with no JVM. Spark writes a DataFrame, and any table that uses a
feature which only Delta itself can honour.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import pyarrow as pa

from lexspark.engine.scratch import FolderScratch
from lexspark.storage import delta_commit, files
from lexspark.storage.delta_log import DataFile, Snapshot
from lexspark.warehouse import properties
from lexspark.warehouse.data_files import Destination, may_hold, month_starts
from lexspark.warehouse.statements import Statements, in_months
from lexspark.warehouse.tables import SCHEMAS, arrow_schema

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

# A list has the files that tasks wrote to the table's `Destination`.
Rows: TypeAlias = "DataFrame | pa.Table | list[DataFile]"
_BYTES_PER_WORD = 4


@dataclass(frozen=True)
class Writer:
    statements: Statements
    destination: Destination
    newest: Snapshot | None  # None if there is no table yet

    def append(self, rows: Rows) -> None:
        if (added := self._direct(rows)) is None:
            self._by_spark(rows, "append")
        else:
            self._commit(added)

    def overwrite(self, rows: Rows) -> None:
        if (added := self._direct(rows)) is None:
            self._by_spark(rows, "overwrite")
        else:
            self._commit(added, self._stored)

    def replace_months(self, rows: Rows, months: Collection[str], rows_per_file: int) -> None:
        if (added := self._direct(rows)) is None:
            where = {"replaceWhere": in_months(months)} if self.newest else {}
            self._by_spark(rows, "overwrite", maxRecordsPerFile=str(rows_per_file), **where)
            return
        touched = may_hold(self._stored, months)
        whole = [file for file in touched if file.days[0][:7] == file.days[1][:7]]
        mixed = sorted(set(touched) - set(whole))  # as Spark writes them
        kept, rewritten = self._without("month", month_starts(months), mixed)
        self._commit(added + kept, whole + rewritten)

    def delete_matching(self, column: str, values: pa.Array) -> None:
        if self._is_plain:
            kept, rewritten = self._without(column, values, self._stored)
            if rewritten:
                self._commit(kept, rewritten)
        else:
            kind = "string" if pa.types.is_string(values.type) else "bigint"
            gone = self.statements.cluster.frame(pa.table({column: values}), f"{column} {kind}")
            self.statements.delete_matching(column, gone)

    @property
    def _is_plain(self) -> bool:
        return self.newest is None or self.newest.is_plain

    @property
    def _stored(self) -> list[DataFile]:
        return self.newest.files if self.newest else []

    def _direct(self, rows: Rows) -> list[DataFile] | None:
        """The rows' files, unless Spark must write them."""
        return self._files(rows) if self._is_plain else None

    def _files(self, rows: Rows) -> list[DataFile] | None:
        if isinstance(rows, pa.Table):
            return self.destination.write(rows)
        return rows if isinstance(rows, list) else None

    def _commit(self, added: Sequence[DataFile], removed: Sequence[DataFile] = ()) -> None:
        folder, table = self.destination.folder, self.destination.table
        if self.newest:
            delta_commit.commit(folder, self.newest, added, removed)
        else:
            delta_commit.create_table(folder, arrow_schema(table), properties.PLAIN, added)

    def _by_spark(self, rows: Rows, mode: str, **options: str) -> None:
        written = self._files(rows)
        paths = [file.path for file in written or ()]
        if written is not None:
            rows = self.statements.cluster.read(paths, SCHEMAS[self.destination.table])
        frame: DataFrame = rows  # type: ignore[assignment]
        self.statements.write(frame, mode, options | ({} if self.newest else properties.PLAIN))
        files.remove_files(paths)

    def _without(
        self, column: str, values: pa.Array, data: Sequence[DataFile]
    ) -> tuple[list[DataFile], list[DataFile]]:
        """The files that replace some of `data`, and those that they replace."""
        if not data:
            return [], []
        cluster = self.statements.cluster
        listed = partial(_only_column, cluster.scratch.save_table(pa.table({column: values})))
        runner = cluster.runner_for(sum(file.size for file in data) // _BYTES_PER_WORD)
        task = partial(self.destination.without, column, listed)
        found = runner.map(f"rewriting {self.destination.table}", task, data)
        replaced = [file for file, new in zip(data, found, strict=True) if new is not None]
        return [file for new in found for file in new or ()], replaced


def _only_column(path: str) -> pa.Array:
    return FolderScratch.load_table(path).column(0).combine_chunks()
