import os
import re
import time

import pyarrow as pa
import pytest

from lexspark.config.spark import WarehouseSettings
from lexspark.errors import InputError
from lexspark.warehouse import properties
from lexspark.warehouse.warehouse import open_warehouse
from tests.support import session_settings


def opened(folder, spark):
    return open_warehouse(WarehouseSettings(warehouse=str(folder)), spark, create=True)


def rows(spark, *keys):
    values = ", ".join(f"({key}L, 'wire', DATE'2025-01-01')" for key in keys)
    return spark.sql(f"SELECT * FROM VALUES {values} AS t(key, source, date)").coalesce(1)


def keys(warehouse):
    return sorted(row.key for row in warehouse.read("retractions").collect())


def test_every_statement_takes_an_awkward_path(spark, tmp_path):
    folder = tmp_path / "it's a `w`; ${x} --é"
    with opened(folder, spark) as warehouse:
        with warehouse.stage("write"):
            warehouse.append("retractions", rows(spark, 1, 2))
            warehouse.append("retractions", rows(spark, 3))
        with warehouse.stage("change"):
            warehouse.delete_matching("retractions", "key", pa.array([2, 2, 9]))
            warehouse.compact("retractions")
        with warehouse.stage("vacuum"):
            warehouse.vacuum("retractions", 0)
        assert len(list((folder / "tables/retractions").glob("*.parquet"))) == 1
        for commit in (folder / "tables/retractions/_delta_log").glob("*.json"):
            os.utime(commit, (time.time() - 10 * 86_400,) * 2)  # too old for Delta 4 to go back
        with pytest.raises(ZeroDivisionError), warehouse.stage("crash"):
            warehouse.append("retractions", rows(spark, 4))
            raise ZeroDivisionError
        warehouse.state.unlogged = []  # as a crash would, write no more
    with opened(folder, spark) as warehouse:
        assert keys(warehouse) == [1, 3]


def outside(spark, folder, statement):
    spark.sql(statement.format(f"delta.`{folder}/tables/retractions`"))


def write(folder, spark, *numbers):
    with opened(folder, spark) as warehouse:
        with warehouse.stage("write"):
            warehouse.append("retractions", rows(spark, *numbers))
        warehouse.state.unlogged = []  # the table of runs would double the time
        return keys(warehouse)


def test_a_change_from_outside_is_neither_read_nor_adopted(spark, tmp_path, caplog, monkeypatch):
    write(tmp_path, spark, 1, 2)
    outside(spark, tmp_path, "DELETE FROM {} WHERE key = 1")
    for few_files in (0, 500):  # through Delta, and as plain files
        monkeypatch.setattr("lexspark.warehouse.warehouse._FEW_FILES", few_files)
        with opened(tmp_path, spark) as warehouse:
            assert keys(warehouse) == [1, 2]
    assert "changed from outside (DELETE in version 1)" in caplog.text
    with pytest.raises(InputError, match="changed from outside") as refusal:
        write(tmp_path, spark, 3)

    spark.sql(re.search(r"RESTORE TABLE .* AS OF \d+", str(refusal.value))[0])
    assert write(tmp_path, spark, 3) == [1, 2, 3]
    outside(spark, tmp_path, "OPTIMIZE {}")
    with opened(tmp_path, spark) as warehouse:
        assert len(warehouse.data_files("retractions")) == 1
        warehouse.state.unlogged = []


PLATFORM = {
    "checkpointPolicy": "v2",
    "checkpointInterval": "1",
    "columnMapping.mode": "name",
    "enableDeletionVectors": "true",
    "appendOnly": "true",
}


@pytest.mark.parametrize("made_before", [False, True])
def test_a_platforms_defaults(spark, tmp_path, monkeypatch, made_before):
    defaults = {f"properties.defaults.{key}": value for key, value in PLATFORM.items()}
    defaults["retentionDurationCheck.enabled"] = "true"
    defaults = {f"spark.databricks.delta.{key}": value for key, value in defaults.items()}
    with session_settings(spark, defaults), opened(tmp_path, spark) as warehouse:
        if made_before:
            monkeypatch.setattr(properties, "PLAIN", {})
        with warehouse.stage("write"):
            warehouse.append("retractions", rows(spark, 1, 2))
        with warehouse.stage("change"):
            warehouse.delete_matching("retractions", "key", pa.array([1]))
        with warehouse.stage("vacuum"):
            warehouse.vacuum("retractions", 0)
        assert keys(warehouse) == [2]
        warehouse.state.unlogged = []
    table = tmp_path / "tables/retractions"
    assert (table / "_delta_log/_sidecars").exists() == made_before
    assert len(list(table.rglob("part-*.parquet"))) == 1
