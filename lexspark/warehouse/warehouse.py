"""A folder of Delta tables that change together or not at all.

Delta commits one table at a time. A stage therefore notes in `warehouse.json` each table that
it is about to write, and pins the new versions there when it is done. Reads use the pinned
versions, and the next run restores any table that an unfinished stage left ahead of its pin.
A table whose rows were changed from outside is still read at its pin, but is not written.
"""

import datetime
import json
import logging
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from lexspark.config.spark import SparkSettings, WarehouseSettings
from lexspark.engine.spark.cluster import Cluster
from lexspark.engine.spark.sql import quoted
from lexspark.errors import InputError
from lexspark.storage import delta_commit, delta_log, files
from lexspark.storage.delta_log import DataFile, Snapshot
from lexspark.storage.stores import spark_path
from lexspark.warehouse import properties
from lexspark.warehouse.data_files import Destination, may_hold
from lexspark.warehouse.lock import writer_lock
from lexspark.warehouse.state import State, digest, is_warehouse, require_warehouse
from lexspark.warehouse.statements import Statements
from lexspark.warehouse.tables import SCHEMAS
from lexspark.warehouse.writing import Rows, Writer

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession

log = logging.getLogger(__name__)
_FEW_FILES = 500
_ROWS_PER_FILE, _TOKENS_PER_ROW_OF_FILE = 100_000, 1000


@contextmanager
def open_warehouse(
    settings: WarehouseSettings, spark: "SparkSession | None" = None, create: bool = False
) -> Iterator["Warehouse"]:
    """Lock a warehouse for one command. Spark starts only if a stage needs it."""
    folder = files.absolute(settings.warehouse)
    if not create:
        require_warehouse(folder)
    elif not is_warehouse(folder):
        _require_vacant(folder)
    scratch = files.join(folder, "scratch")
    with writer_lock(folder, settings.lock_timeout) as confirm_lock:
        if not is_warehouse(folder):
            State().save(folder)
        with Cluster(settings, spark, {"delta"}, scratch) as cluster:
            cluster.reach(folder)
            warehouse = Warehouse(folder, cluster, confirm_lock)
            files.remove_folder(scratch)  # left by a run that was killed
            warehouse.roll_back()
            warehouse.review_tables()
            yield warehouse
            warehouse.log_runs()


def read_committed(spark: "SparkSession", folder: str, table: str) -> "DataFrame":
    """`Warehouse.read` for a reader that holds no lock."""

    def refuse_to_write() -> None:
        raise InputError(f"the table {table} must be rewritten first. Run `lexspark compact`.")

    require_warehouse(folder := files.absolute(folder))
    return Warehouse(folder, Cluster(SparkSettings(), spark), refuse_to_write).read(table)


def _require_vacant(folder: str) -> None:
    files.make_folder(folder)
    if {"tables", "scratch", "releases", "models"} & set(files.names_in(folder)):
        raise InputError(
            f"{folder} is not a warehouse, yet holds folders that one would overwrite. "
            "Give --warehouse a new or empty folder."
        )


class Warehouse:
    def __init__(self, folder: str, cluster: Cluster, confirm_lock: Callable[[], None]) -> None:
        self.confirm_lock = confirm_lock
        self.folder = folder
        self.cluster = cluster
        self.state = State.load(folder)
        self._snapshots: dict[str, Snapshot] = {}
        self._in_stage = False

    @property
    def spark(self) -> "SparkSession":
        return self.cluster.spark

    def path(self, *names: str) -> str:
        return files.join(self.folder, *names)

    def has(self, table: str) -> bool:
        return table in self.state.tables

    def read(self, table: str) -> "DataFrame":
        """A table as the last finished stage left it; empty if it was never written.

        This starts Spark, so call it before any of `pyspark.sql.functions`.
        """
        # Delta needs seconds to open a table, which its skipping repays only if files are many.
        if len(paths := self.data_files(table)) <= _FEW_FILES or not self._stays_in_reach(table):
            return self.cluster.read(paths, SCHEMAS[table])
        return self._statements(table).read(versionAsOf=self.state.tables[table])

    def files(self, table: str, periods: Collection[str] | None = None) -> list[DataFile]:
        """The Parquet files of `read(table)`, for kernels. Finding them needs no JVM.

        With `periods`, ISO days or months, only those that may have rows of them.
        """
        found = self._snapshot(table).files if self.has(table) else []
        return found if periods is None else may_hold(found, periods)

    def data_files(self, table: str, periods: Collection[str] | None = None) -> list[str]:
        return [file.path for file in self.files(table, periods)]

    @contextmanager
    def stage(self, name: str, settings: Any = None) -> Iterator[dict[str, Any]]:
        """Commit all writes and changes to `state` together. Yields figures to fill for `runs`.

        A stage within another commits with that one.
        """
        started, clock = datetime.datetime.now(datetime.UTC), time.monotonic()
        versions = json.dumps(self.state.tables)
        figures: dict[str, Any] = {}
        inner, self._in_stage = self._in_stage, True
        try:
            yield figures
        finally:
            self._in_stage = inner
        self.state.unlogged.append(
            {
                "stage": name,
                "started": started.isoformat(timespec="seconds"),
                "seconds": round(time.monotonic() - clock, 3),
                "settings_hash": digest(settings),
                "versions": versions,
                "figures": json.dumps(figures, default=str),
            }
        )
        if inner:
            self.pin()
        else:
            self._commit()

    def pin(self) -> None:
        """Let the rest of a stage read what it has written so far. A crash still undoes that."""
        for table in self.state.pending:
            self._snapshots.pop(table, None)
            if (version := self.newest_version(table)) is not None:
                self.state.tables[table] = version

    def destination(self, table: str) -> Destination:
        """For tasks to write rows to. The methods below take the files that they return."""
        self._announce(table)
        if not files.is_remote(folder := self.path("tables", table)):
            files.make_folder(folder)
        return Destination(folder, table)

    def append(self, table: str, rows: Rows) -> None:
        self._writer(table).append(rows)

    def overwrite(self, table: str, rows: Rows) -> None:
        self._writer(table).overwrite(rows)

    def replace_months(self, table: str, rows: Rows, months: Collection[str]) -> None:
        """Replace all rows of the given months (YYYY-MM)."""
        # Spark's files have several months, and each replacement rewrites them, so they stay small.
        rows_per_file = max(_ROWS_PER_FILE, self.state.tokens(months) // _TOKENS_PER_ROW_OF_FILE)
        self._writer(table).replace_months(rows, months, rows_per_file)

    def delete_matching(self, table: str, column: str, values: pa.Array) -> None:
        if self.has(table) or table in self.state.pending:
            self._writer(table).delete_matching(column, values)

    def compact(self, table: str) -> None:
        self._announce(table)
        self._statements(table).optimize()

    def vacuum(self, table: str, keep_days: int) -> None:
        if (snapshot := self._snapshot(table)).is_plain:
            self.confirm_lock()
            self._require_unchanged(table)
            delta_commit.vacuum(self.path("tables", table), self.state.tables[table], keep_days)
        else:
            self._announce(table)  # Delta may log it as new versions
            self._statements(table).vacuum(snapshot, keep_days)

    def roll_back(self) -> None:
        for table in self.state.pending:
            log.warning("Undoing what an unfinished run wrote to the table %s", table)
            if not self.has(table):
                self._forget(table)
            elif self.newest_version(table) != self.state.tables[table]:
                self._statements(table).restore(self.state.tables[table])
        if self.state.pending:
            self._commit()

    def review_tables(self) -> None:
        """Accept upkeep from outside, such as a platform's OPTIMIZE, and warn of other changes."""
        for table in self.state.tables:
            try:
                self._require_unchanged(table)
            except InputError as error:  # it stops only a command that needs the table
                log.warning("%s", error)

    def log_runs(self) -> None:
        """One Delta commit for all the stages of a command."""
        if self.state.unlogged:
            rows, self.state.unlogged = pa.Table.from_pylist(self.state.unlogged), []
            self.append("runs", rows)
            self._commit()

    def _writer(self, table: str) -> Writer:
        destination, newest = self.destination(table), self._snapshots.get(table)
        if (version := self.newest_version(table)) != (newest and newest.version):
            newest = delta_log.read_snapshot(destination.folder, version)
        return Writer(self._statements(table), destination, newest)

    def _statements(self, table: str) -> Statements:
        return Statements(self.cluster, self.path("tables", table), table)

    def _announce(self, table: str) -> None:
        self.confirm_lock()
        self.data_files(table)  # the stage goes on reading the pinned version
        if table not in self.state.pending:
            self._require_unchanged(table)
            self.state.pending.append(table)
            self._save_apart(table)
            if self.has(table):
                self._statements(table).set_properties(
                    properties.for_writing(self._snapshot(table))
                )

    def _save_apart(self, table: str) -> None:
        """Save the pending tables and this one's pin. The stage's other changes must wait."""
        self.confirm_lock()
        committed = State.load(self.folder)
        committed.pending = self.state.pending
        if self.has(table):
            committed.tables[table] = self.state.tables[table]
        committed.save(self.folder)

    def _snapshot(self, table: str) -> Snapshot:
        if table not in self._snapshots:
            self._snapshots[table] = self._pinned(table)
        if self._snapshots[table].obstacles:
            self._rewrite_as_plain(table)
        return self._snapshots[table]

    def _pinned(self, table: str) -> Snapshot:
        return delta_log.read_snapshot(self.path("tables", table), self.state.tables[table])

    def _rewrite_as_plain(self, table: str) -> None:
        """These steps change no row, so the next run accepts them if this one is killed."""
        self.confirm_lock()
        self._require_unchanged(table)
        snapshot, statements = self._snapshots[table], self._statements(table)
        log.info("Rewriting the table %s without %s", table, " and ".join(snapshot.obstacles))
        for key, value in properties.for_writing(snapshot).items():
            statements.set_properties({key: value})  # column mapping goes only as the sole change
        if any(file.deletion_vector for file in snapshot.files):
            statements.purge_deletion_vectors()
        self._require_unchanged(table)
        if left := self._snapshots[table].obstacles:
            raise InputError(
                f"{self.path('tables', table)} uses {' and '.join(left)}, which a warehouse's "
                "table must not. Remove that with ALTER TABLE ... DROP FEATURE."
            )

    def _follow(self, table: str) -> str | None:
        """Move the pin to the newest version if that has the same rows. Else name the change."""
        folder, pinned = self.path("tables", table), self.state.tables.get(table)
        if (newest := self.newest_version(table)) == pinned:
            return None
        if pinned is None or newest is None or newest < pinned:
            raise InputError(
                f"{folder} is not the table that this warehouse wrote. Restore the whole "
                "warehouse from a backup, or move that folder away if you made it."
            )
        before, now = self._pinned(table), delta_log.read_snapshot(folder, newest)
        if before.columns != now.columns:
            return "its columns differ"
        undone = [file.path + file.deletion_vector for file in before.files] == [
            file.path + file.deletion_vector for file in now.files
        ]
        if not undone and (operations := delta_log.operations_on_rows(folder, pinned, newest)):
            return operations[0]
        self.state.tables[table] = newest
        self._snapshots[table] = now
        self._save_apart(table)
        return None

    def _require_unchanged(self, table: str) -> None:
        if not (change := self._follow(table)):
            return
        name, pinned = quoted(spark_path(self.path("tables", table))), self.state.tables[table]
        raise InputError(
            f"the table {table} was changed from outside ({change}). lexspark still reads "
            f"version {pinned}, and will not write to it until you undo the change: RESTORE TABLE "
            f"delta.{name} TO VERSION AS OF {pinned}. To take articles out, use "
            "`lexspark retract`."
        )

    def _commit(self) -> None:
        self.confirm_lock()
        self.pin()
        self.state.pending = []
        self.state.save(self.folder)

    def _stays_in_reach(self, table: str) -> bool:
        written = delta_log.commit_time(self.path("tables", table), self.state.tables[table])
        return properties.stays_in_reach(self._snapshot(table), (time.time() - written) / 86_400)

    def _forget(self, table: str) -> None:
        files.remove_folder(self.path("tables", table))

    def newest_version(self, table: str) -> int | None:
        return delta_log.newest_version(self.path("tables", table))
