"""The corpus as a release's report shows it."""

import datetime
from typing import Any

import numpy as np
import pyarrow as pa

from lexspark.config.model import WindowSettings
from lexspark.pipeline.window import read_window
from lexspark.stats.locality import locality_curve, tally_lives
from lexspark.store.warehouse import Warehouse

_COVERAGE_POINTS = 30
_CLASS_DAYS = 30  # keeps the one query small, however long the archive is


def corpus_profile(warehouse: Warehouse, totals: pa.Table, day: datetime.date) -> dict[str, Any]:
    """`totals` has each word's `count`, `first` and `last` day and distinct `days`, up to `day`."""
    counts, days = totals["count"].to_numpy(), totals["days"].to_numpy()
    first, last = (totals[name].cast(pa.int32()).to_numpy() for name in ("first", "last"))
    return {
        "coverage": _coverage(counts),
        "locality": locality_curve(tally_lives(counts, last - first + 1, days)),
        "classes": _classes(warehouse, day),
    }


def _coverage(counts: np.ndarray) -> list[list[float]]:
    if not len(counts):
        return []
    covered = np.cumsum(np.sort(counts)[::-1])
    sizes = np.unique(np.geomspace(1, len(counts), _COVERAGE_POINTS).round().astype(int))
    return [[int(size), float(covered[size - 1] / covered[-1])] for size in sizes]


def _classes(warehouse: Warehouse, day: datetime.date) -> dict[str, dict[str, float]]:
    """Of the newest days with articles. A word is a type of each class that it was seen in."""
    days = sorted(each for each in warehouse.state.days if each <= str(day))[-_CLASS_DAYS:]
    if not (days and warehouse.has("tags")):
        return {}
    window = WindowSettings(from_=datetime.date.fromisoformat(days[0]), to=day)
    rows = (
        read_window(warehouse, "tags", window)
        .selectExpr("inline(arrays_zip(split(tokens, ' '), split(tags, ' '))) AS (word, tag)")
        .groupBy("tag", "word")
        .count()
        .groupBy("tag")
        .agg({"count": "sum", "word": "count"})
        .collect()
    )
    tokens, types = (sum(row[name] for row in rows) for name in ("sum(count)", "count(word)"))
    return {
        row["tag"]: {"tokens": row["sum(count)"] / tokens, "types": row["count(word)"] / types}
        for row in sorted(rows)
    }
