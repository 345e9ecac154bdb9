"""Taking records out for good, whether they were retracted or corrected."""

from functools import partial

import numpy as np
import pyarrow as pa

from lexspark.engine.scratch import FolderScratch, Handle, put
from lexspark.pipeline.ingest.parse import RAW_COLUMNS
from lexspark.warehouse.data_files import WORK_PER_ARTICLE
from lexspark.warehouse.warehouse import Warehouse

_COPIES_PER_TASK = 1000


def take_out(warehouse: Warehouse, going: pa.Table) -> tuple[np.ndarray, list[str]]:
    """Bar these records (`key`, `source`, `date`), and delete those that are stored.

    Their copies are deleted too, to be judged anew. Returns all deleted keys, and chunks of those
    copies as raw articles; `admit` must get both within the same stage.
    """
    cluster = warehouse.cluster
    runner = cluster.runner_for(WORK_PER_ARTICLE * sum(warehouse.state.sources.values()))
    keys = put(cluster.scratch, {"keys": going["key"].to_numpy()})
    warehouse.append("retractions", going)
    removed, chunks = [np.empty(0, np.int64)], []
    for table in ("articles", "duplicates"):
        task = partial(_leaving, cluster.scratch, keys, table == "duplicates")
        found = runner.map("listing articles", task, warehouse.data_files(table))
        chunks += [path for _, paths in found for path in paths]
        if stored := [each for each, _ in found if len(each)]:
            warehouse.delete_matching(table, "key", pa.array(np.concatenate(stored)))
            removed += stored
    return np.concatenate(removed), chunks


def _leaving(
    scratch: FolderScratch, going: Handle, has_copies: bool, path: str
) -> tuple[np.ndarray, list[str]]:
    wanted = going.load()["keys"]
    rows = scratch.load_table(path, ["key", *["duplicate_of"] * has_copies])
    keys = rows["key"].to_numpy()
    is_going = np.isin(keys, wanted)
    is_copy = np.isin(rows.columns[-1].to_numpy(), wanted) & ~is_going
    copies = scratch.load_table(path, RAW_COLUMNS).filter(is_copy) if is_copy.any() else []
    starts = range(0, len(copies), _COPIES_PER_TASK)
    chunks = [scratch.save_table(copies[start : start + _COPIES_PER_TASK]) for start in starts]
    return keys[is_going | is_copy], chunks
