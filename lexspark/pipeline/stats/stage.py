"""The stats stage: tables that describe one window of the counts, replaced by the next."""

import datetime
import logging
from typing import Any

import pyarrow as pa

from lexspark.config.models import WindowSettings
from lexspark.config.stats import CountCommand, StatsCommand
from lexspark.pipeline.stats.count import count
from lexspark.pipeline.stats.count_tags import count_tags
from lexspark.pipeline.stats.tsv_export import require_folder, write_tables
from lexspark.pipeline.window import read_window, require_text, require_window
from lexspark.warehouse.state import digest
from lexspark.warehouse.tables import SCHEMAS, columns
from lexspark.warehouse.warehouse import Warehouse, open_warehouse
from lexspark.words.stats import queries
from lexspark.words.stats.bursts import rank_bursts
from lexspark.words.stats.classes import distance_rows, group_classes, share_rows, shares
from lexspark.words.stats.locality import locality_curve

log = logging.getLogger(__name__)

_COUNTS = ("word_counts", "pos_counts", "pos_ngrams")
TABLES = ("class_shares", "source_distances", "word_locality", "locality_bands", "bursts")
# A word and day, the row that is shuffled, stands for several tokens.
_TOKENS_PER_ROW = 4


def count_to_files(settings: CountCommand) -> tuple[list[str], list[str]]:
    """Returns the months that were counted, and the files written."""
    require_folder(settings.out)
    with open_warehouse(settings) as warehouse:
        months = sorted({*count(warehouse), *count_tags(warehouse)})
        if settings.out or settings.sources or settings.from_ or settings.to:
            require_text(warehouse, settings)
        tables = ((table, read_window(warehouse, table, settings)) for table in _COUNTS)
        return months, write_tables(warehouse.cluster, tables, settings.out) if settings.out else []


def stats_to_files(settings: StatsCommand) -> tuple[dict[str, Any], list[str]]:
    """Returns the summary, and the files written."""
    require_folder(settings.out)
    with open_warehouse(settings) as warehouse:
        summary = stats(warehouse, settings)
        tables = ((table, warehouse.read(table)) for table in TABLES)
        return summary, write_tables(
            warehouse.cluster, tables, settings.out
        ) if settings.out else []


def stats(warehouse: Warehouse, settings: StatsCommand) -> dict[str, Any]:
    """Brings the counts up to date first. Returns a summary, as JSON values."""
    state = warehouse.state
    days = require_window(warehouse, settings)
    count(warehouse)
    count_tags(warehouse)
    window = settings.values(WindowSettings)
    versions = [state.tables.get(table) for table in ("word_counts", "pos_counts")]
    key = digest(window, days, settings.top, versions)
    if state.stages.get("stats", {}).get("key") != key:
        first, last, tokens = require_text(warehouse, settings)
        log.info("Describing %s words", f"{tokens:,}")
        with warehouse.stage("stats", window) as figures:
            figures |= {"from": str(first), "to": str(last), "sources": list(settings.sources)}
            summary = figures | {"tokens": tokens} | _classes(warehouse, settings)
            summary |= _words(warehouse, settings, last, tokens)
            state.stages["stats"] = {"key": key, "summary": summary}
    return dict(state.stages["stats"]["summary"])


def _classes(warehouse: Warehouse, settings: StatsCommand) -> dict[str, Any]:
    counts = queries.class_counts(read_window(warehouse, "pos_counts", settings))
    classes = group_classes(row.asDict() for row in counts.collect())
    distances = distance_rows(classes)
    warehouse.overwrite("class_shares", pa.Table.from_pylist(share_rows(classes)))
    warehouse.overwrite("source_distances", pa.Table.from_pylist(distances))
    return {
        "classes": shares(classes.get(None, {})),
        "source_distances": [row for row in distances if row["other"] is None][: settings.top],
    }


def _words(
    warehouse: Warehouse, settings: StatsCommand, day: datetime.date, tokens: int
) -> dict[str, Any]:
    cluster, counts = warehouse.cluster, read_window(warehouse, "word_counts", settings)
    locality = queries.word_locality(counts, cluster.partitions_for(tokens // _TOKENS_PER_ROW))
    # A stage cannot read what it writes, and three things need this table.
    locality = cluster.read(cluster.export(locality, "following words"), SCHEMAS["word_locality"])
    warehouse.overwrite("word_locality", locality)

    tally = cluster.collect(queries.life_tally(locality), "tallying lives")
    curve = locality_curve(*(column.to_numpy() for column in tally.columns))
    bands = [(each["band"], each["words"], *each["shares"]) for each in curve]
    warehouse.overwrite(
        "locality_bands",
        pa.table(list(zip(*bands, strict=True)), columns("locality_bands")),
    )

    words = cluster.collect(queries.day_against_past(counts, locality, day), "reading the last day")
    past_tokens = tokens - int(words["count"].to_numpy().sum())
    if not past_tokens:
        log.warning("The window has one day, so all its words are new. Widen it to find bursts.")
    bursts = rank_bursts(words, past_tokens)
    warehouse.overwrite("bursts", bursts)
    ranked = bursts.drop_columns("date")
    return {
        "types": sum(each["words"] for each in curve),
        "locality": curve,
        "bursting": ranked.filter(~ranked["new"].to_numpy())[: settings.top].to_pylist(),
        "new": ranked.filter(ranked["new"])[: settings.top].to_pylist(),
    }
