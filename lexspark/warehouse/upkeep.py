"""Merging the tables' small files, and removing the files of old versions."""

import time

from lexspark.warehouse.tables import columns
from lexspark.warehouse.warehouse import Warehouse

_FILES_WORTH_MERGING = 30


def tidy_if_due(warehouse: Warehouse, keep_days: int) -> None:
    """Merging files starts Spark, so `run` does this at most every `keep_days`."""
    last = warehouse.state.stages.setdefault("vacuum", {"time": time.time()})
    if time.time() - last["time"] >= keep_days * 86_400:
        tidy(warehouse, keep_days, _FILES_WORTH_MERGING)


def tidy(warehouse: Warehouse, keep_days: int, least_files: int = 2) -> dict[str, list[int]]:
    """Returns each table's number of files before and after."""
    before = {table: len(warehouse.data_files(table)) for table in warehouse.state.tables}
    with warehouse.stage("compact"):
        for table, count in before.items():
            # A table that is rewritten by the month stays compact, and needs its months apart.
            if count >= least_files and "month" not in columns(table):
                warehouse.compact(table)
    # A stage of its own: the version that a crash would restore must keep its files.
    with warehouse.stage("vacuum", keep_days):
        for table in before:
            warehouse.vacuum(table, keep_days)
        warehouse.state.stages["vacuum"] = {"time": time.time()}
    return {table: [count, len(warehouse.data_files(table))] for table, count in before.items()}
