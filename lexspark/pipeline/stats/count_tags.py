"""`pos_counts` and `pos_ngrams`, for the months whose tags have changed."""

import logging

from lexspark.warehouse.state import digest
from lexspark.warehouse.statements import in_months
from lexspark.warehouse.warehouse import Warehouse
from lexspark.words.stats import queries

log = logging.getLogger(__name__)


def count_tags(warehouse: Warehouse) -> list[str]:
    """Returns the months that were counted."""
    state = warehouse.state
    tagged, done = state.stages.get("tag", {}), state.stages.get("count_tags", {})
    stamps = tagged.get("months", {})
    if not warehouse.has("tags"):
        log.warning("Parts of speech are left out, as nothing is tagged. Run `lexspark tag`.")
    elif stale := state.stale_months({month: stamp[0] for month, stamp in stamps.items()}):
        log.warning(
            "Parts of speech are out of date in %d months, from %s on. Run `lexspark tag`.",
            len(stale),
            stale[0],
        )
    now = {month: digest(tagged["tagger"], stamp) for month, stamp in stamps.items()}
    months = sorted(month for month in {*now, *done} if now.get(month) != done.get(month))
    if not months:
        return []
    log.info("Counting parts of speech")
    with warehouse.stage("count_tags") as figures:
        tags = warehouse.read("tags").where(in_months(months))
        warehouse.replace_months("pos_counts", queries.pos_counts(tags), months)
        warehouse.replace_months("pos_ngrams", queries.pos_ngrams(tags), months)
        state.stages["count_tags"] = now
        figures["months"] = len(months)
    return months
