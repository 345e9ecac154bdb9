"""The count stage: `word_counts` for the months whose sentences have changed."""

import logging
from functools import partial

from lexspark.stats.word_counts import count_words
from lexspark.store.tables import SCHEMAS
from lexspark.store.warehouse import Warehouse, in_months
from lexspark.tasks.scratch import FolderScratch

log = logging.getLogger(__name__)


def count(warehouse: Warehouse) -> list[str]:
    """Returns the months that were counted."""
    state, cluster = warehouse.state, warehouse.cluster
    months = state.stale_months(state.stages.get("count", {}))
    if not months:
        return []
    log.info("Counting words")
    with warehouse.stage("count") as figures:
        sentences = (
            warehouse.read("sentences")
            .where(f"NOT boilerplate AND {in_months(months)}")
            .select("source", "date", "month", "tokens", "shapes")
            .repartitionByRange(cluster.partitions_for(state.tokens(months)), "date", "source")
        )
        parts = cluster.export(sentences, "reading sentences")
        counted = cluster.python_runner(len(parts)).map(
            "counting words", partial(_count_part, cluster.scratch), parts
        )
        rows = cluster.read([path for path in counted if path], SCHEMAS["word_counts"])
        warehouse.replace_months("word_counts", rows, months)
        state.stages["count"] = state.revisions()
        figures["months"] = len(months)
    return months


def _count_part(scratch: FolderScratch, path: str) -> str | None:
    sentences = scratch.load_table(path)
    return scratch.save_table(count_words(sentences)) if len(sentences) else None
