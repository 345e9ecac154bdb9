"""What Delta on Spark does to a table: its upkeep, and the writes that need Spark."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lexspark.engine.progress import progress
from lexspark.engine.spark.cluster import Cluster
from lexspark.engine.spark.sql import delta_name, temporary_view
from lexspark.storage.delta_log import Snapshot
from lexspark.storage.stores import spark_path
from lexspark.warehouse import properties
from lexspark.warehouse.tables import columns

if TYPE_CHECKING:
    from pyspark.sql import DataFrame


@dataclass(frozen=True)
class Statements:
    cluster: Cluster
    folder: str
    table: str

    def read(self, **options: int) -> "DataFrame":
        reader = self.cluster.spark.read.format("delta").options(**options)
        return reader.load(spark_path(self.folder))

    def write(self, rows: "DataFrame", mode: str, options: Mapping[str, str]) -> None:
        writer = rows.select(columns(self.table)).write.format("delta").mode(mode)
        with progress(f"writing {self.table}"):
            writer.options(**options).save(spark_path(self.folder))

    def delete_matching(self, column: str, rows: "DataFrame") -> None:
        # MERGE finds delta.`path` only if the session's catalog is Delta's, not Iceberg's.
        with temporary_view(self.read()) as stored, temporary_view(rows.distinct()) as gone:
            self.cluster.spark.sql(
                f"MERGE INTO {stored} AS stored USING {gone} AS gone "
                f"ON stored.{column} = gone.{column} WHEN MATCHED THEN DELETE"
            )

    def optimize(self) -> None:
        self._run("OPTIMIZE")

    def purge_deletion_vectors(self) -> None:
        self._run("REORG TABLE", "APPLY (PURGE)")

    def vacuum(self, snapshot: Snapshot, keep_days: int) -> None:
        self.set_properties(lowered := properties.for_vacuum(snapshot, keep_days))
        self._run("VACUUM", f"RETAIN {keep_days * 24} HOURS")
        if properties.RETENTION in snapshot.properties:
            self.set_properties(properties.retentions(snapshot))
        elif lowered:
            self._run("ALTER TABLE", f"UNSET TBLPROPERTIES ('{properties.RETENTION}')")

    def restore(self, version: int) -> None:
        self.set_properties(properties.FOR_RESTORE)
        self._run("RESTORE TABLE", f"TO VERSION AS OF {version}")

    def set_properties(self, values: Mapping[str, str]) -> None:
        if values:
            pairs = ", ".join(f"'{key}' = '{value}'" for key, value in values.items())
            self._run("ALTER TABLE", f"SET TBLPROPERTIES ({pairs})")

    def _run(self, verb: str, rest: str = "") -> None:
        self.cluster.start(light=True)
        spark = self.cluster.spark
        spark.sql(f"{verb} {delta_name(spark, spark_path(self.folder))} {rest}")


def in_months(months: Collection[str]) -> str:
    """A SQL condition on the `month` column."""
    days = (datetime.date.fromisoformat(f"{month}-01") for month in sorted(months))
    return "month IN (" + ", ".join(f"DATE'{day}'" for day in days) + ")"
