"""Commits made with no JVM, as Delta on Spark reads them and goes on from them."""

import datetime
import os
import time

import pyarrow as pa
import pytest

from lexspark.errors import InputError, LexsparkError
from lexspark.storage import delta_commit, delta_log
from lexspark.warehouse.data_files import Destination, with_month
from lexspark.warehouse.months import regroup, stored_months
from lexspark.warehouse.tables import SCHEMAS, arrow_schema
from tests.warehouse.test_warehouse import opened

TABLE = "article_terms"


def rows(*days, article=1):
    dates = pa.array(map(datetime.date.fromisoformat, days), pa.date32())
    table = pa.table(
        {
            "article": [article] * len(days),
            "date": dates,
        }
    )
    return with_month(table).append_column(
        "counts", pa.array([[7]] * len(days), pa.list_(pa.int32()))
    )


def delta(spark, folder, **options):
    return spark.read.format("delta").options(**options).load(f"{folder}/tables/{TABLE}")


def seen(frame):
    return sorted(map(tuple, frame.selectExpr("string(date)", "article").collect()))


def test_delta_reads_every_version_and_skips_no_wanted_file(spark, tmp_path):
    with opened(tmp_path, spark) as warehouse, warehouse.stage("write"):
        warehouse.append(TABLE, rows("2025-02-03", "1500-01-31", "2025-01-01"))
        warehouse.replace_months(TABLE, rows("2025-02-09", article=2), ["2025-02", "2025-03"])
        warehouse.append(TABLE, rows("2025-02-01", article=3))
        warehouse.delete_matching(TABLE, "article", pa.array([2, 8]))
    table = delta(spark, tmp_path)
    assert table.schema == spark.createDataFrame([], SCHEMAS[TABLE]).schema
    assert seen(table) == [("1500-01-31", 1), ("2025-01-01", 1), ("2025-02-01", 3)]
    # Delta answers these from the log's statistics where it can, and most columns have none.
    wanted = {"count(*)": 3, "max(article)": 3, "max(date)": datetime.date(2025, 2, 1)}
    for query, answer in wanted.items():
        assert (
            spark.sql(f"SELECT {query} FROM delta.`{tmp_path}/tables/{TABLE}`").first()[0] == answer
        )
    assert seen(table.where("article = 3 AND source IS NULL")) == [("2025-02-01", 3)]
    assert seen(table.where("date > '2025-01-01' AND counts[0] = 7")) == [("2025-02-01", 3)]
    assert seen(delta(spark, tmp_path, versionAsOf=1).where("month = '2025-02-01'")) == [
        ("2025-02-09", 2)
    ]


def test_a_checkpoint_stands_for_the_commits_and_guards_old_files(spark, tmp_path):
    folder = tmp_path / "tables" / TABLE
    with opened(tmp_path, spark) as warehouse, warehouse.stage("write"):
        # Spark's file has two months, and its transaction must not be forgotten.
        frame = warehouse.cluster.frame(rows("2025-01-01", "2025-02-01"), SCHEMAS[TABLE])
        writer = frame.write.format("delta").options(txnAppId="other", txnVersion=4)
        warehouse.destination(TABLE)
        writer.save(str(folder))
        for night in range(1, 22):
            warehouse.replace_months(TABLE, rows("2025-02-02", article=night), ["2025-02"])
    for commit in range(20):
        (folder / "_delta_log" / f"{commit:020}.json").unlink()
    for file in (written := list(folder.glob("*.parquet"))):
        os.utime(file, (time.time() - 30 * 86_400,) * 2)
    copy = tmp_path / "copy"  # which Delta has no snapshot of
    (copy / "tables").mkdir(parents=True)
    folder = folder.rename(copy / "tables" / TABLE)

    assert seen(delta(spark, copy)) == [("2025-01-01", 1), ("2025-02-02", 21)]
    assert len(delta_log.read_snapshot(str(folder)).files) == 2
    assert [a["txn"]["version"] for a in delta_log.reconcile(str(folder), 21) if "txn" in a] == [4]
    spark.sql(f"VACUUM delta.`{folder}`")
    assert len(list(folder.glob("*.parquet"))) == len(written)


def test_spark_writes_a_table_that_asks_more_of_a_writer(spark, tmp_path):
    with opened(tmp_path, spark) as warehouse, warehouse.stage("write"):
        warehouse.append(TABLE, rows("2025-01-01", "2025-02-01"))
    name = f"delta.`{tmp_path}/tables/{TABLE}`"
    spark.sql(f"ALTER TABLE {name} ADD CONSTRAINT few CHECK (article < 5)")
    with opened(tmp_path, spark) as warehouse:
        with warehouse.stage("write"):
            warehouse.replace_months(TABLE, rows("2025-02-02", article=2), ["2025-02"])
        ours = list((tmp_path / "tables" / TABLE).glob("part-????????-*.parquet"))
        assert len(ours) == 2  # those of the first write, and no copy of the second
        with pytest.raises(Exception, match="CHECK constraint"):
            warehouse.append(TABLE, rows("2025-03-01", article=9))
    assert seen(delta(spark, tmp_path)) == [("2025-01-01", 1), ("2025-02-02", 2)]


def test_vacuum_takes_only_what_no_recent_version_has(tmp_path, monkeypatch):
    table, destination, now = str(tmp_path), Destination(str(tmp_path), TABLE), time.time()
    live, lately, long_ago, orphan, new_orphan = destination.write(
        rows(*(f"2025-0{month}-01" for month in range(1, 6)))
    )
    delta_commit.create_table(table, arrow_schema(TABLE), {}, [live, lately, long_ago])
    for file, days in ((long_ago, 8), (lately, 6)):
        with monkeypatch.context() as patch:
            patch.setattr(delta_commit, "_now", lambda days=days: int(now - days * 86_400) * 1000)
            delta_commit.commit(table, delta_log.read_snapshot(table), [], [file])
    kept = {"_delta_log", "notes.txt", f".{live.logged}.crc", live.logged, lately.logged}
    for name in (
        *kept,
        long_ago.logged,
        orphan.logged,
        f".{orphan.logged}.crc",
        f".{'a' * 32}.part",
    ):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (now - 30 * 86_400,) * 2)
    delta_commit.vacuum(table, 2, keep_days=7)
    assert {path.name for path in tmp_path.iterdir()} == kept | {new_orphan.logged}


def test_another_writers_version_is_never_replaced(tmp_path):
    table, destination = str(tmp_path), Destination(str(tmp_path), TABLE)
    delta_commit.create_table(table, arrow_schema(TABLE), {}, [])
    empty, theirs = delta_log.read_snapshot(table), destination.write(rows("2025-01-01"))
    delta_commit.commit(table, empty, theirs)
    with pytest.raises(LexsparkError, match="another program wrote version 1"):
        delta_commit.commit(table, empty, destination.write(rows("2025-01-02")))
    assert [file.path for file in delta_log.read_snapshot(table).files] == [theirs[0].path]


def test_a_task_does_not_write_to_a_disk_of_its_own(tmp_path):
    with pytest.raises(InputError, match="cannot see the driver's folder"):
        Destination(str(tmp_path / "on the driver"), TABLE).write(rows("2025-01-01"))


def listed(rows):
    return [[(str(row["month"])[:7], row["article"]) for row in rows.to_pylist()]]


def test_large_months_are_split_and_small_ones_share_a_task(tmp_path):
    tokens = {"2025-01": 10, "2025-02": 10, "2025-03": 5_000_000, "2025-04": 10}
    with opened(tmp_path, None) as warehouse:
        with warehouse.stage("write"):
            days = [f"{month}-01" for month in [*tokens, "2025-05"]]
            warehouse.append(TABLE, pa.concat_tables(rows(*days * 2, article=n) for n in range(30)))
        sources = stored_months(warehouse, TABLE, tokens, ["article", "month"])
        tasks = regroup(warehouse, "", tokens, sources, ["article"], listed, tokens)
    assert [sorted({month for month, _ in task}) for task in tasks] == [
        ["2025-01", "2025-02"],
        *[["2025-03"]] * 3,
        ["2025-04"],
    ]
    assert sum(map(len, tasks)) == 2 * sum(len(set(task)) for task in tasks) == 4 * 30 * 2
