"""Removing the files of old table versions."""

import time

from lexspark.store.warehouse import Warehouse


def vacuum(warehouse: Warehouse, keep_days: int) -> None:
    """It takes seconds for each table, so it is done at most every `keep_days`."""
    state, now = warehouse.state, time.time()
    if "vacuum" not in state.stages:
        state.stages["vacuum"] = {"time": now}
    if now - state.stages["vacuum"]["time"] >= keep_days * 86_400:
        with warehouse.stage("vacuum", keep_days):
            for table in state.tables:
                warehouse.delta_table(table).vacuum(keep_days * 24.0)
                state.tables[table] = warehouse.newest_version(table) or 0
            state.stages["vacuum"] = {"time": now}
