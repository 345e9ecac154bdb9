"""The corpus as a release's report shows it."""

import datetime
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.warehouse.data_files import day_numbers, rows_of_days
from lexspark.warehouse.warehouse import Warehouse
from lexspark.words.stats.classes import shares
from lexspark.words.stats.locality import locality_curve

_COVERAGE_POINTS = 30
_CLASS_DAYS = 30  # keeps the one query small, however long the archive is


def corpus_profile(warehouse: Warehouse, totals: pa.Table, day: datetime.date) -> dict[str, Any]:
    """`totals` has each word's `count`, `first` and `last` day and distinct `days`, up to `day`."""
    counts, days = totals["count"].to_numpy(), totals["days"].to_numpy()
    first, last = day_numbers(totals["first"]), day_numbers(totals["last"])
    return {
        "coverage": _coverage(counts),
        "locality": locality_curve(counts, last - first + 1, days),
        "classes": _classes(warehouse, day),
    }


def _coverage(counts: np.ndarray) -> list[list[float]]:
    if not len(counts):
        return []
    covered = np.cumsum(np.sort(counts)[::-1])
    sizes = np.unique(np.geomspace(1, len(counts), _COVERAGE_POINTS).round().astype(int))
    return [[int(size), float(covered[size - 1] / covered[-1])] for size in sizes]


def _classes(warehouse: Warehouse, day: datetime.date) -> dict[str, dict[str, float]]:
    """Of the newest days with articles."""
    days = sorted(each for each in warehouse.state.days if each <= str(day))[-_CLASS_DAYS:]
    cluster, dates = warehouse.cluster, list(map(datetime.date.fromisoformat, days))
    paths = warehouse.data_files("tags", days)
    runner = cluster.runner_for(sum(warehouse.state.days[each][1] for each in days))
    parts = runner.map("counting classes", partial(_tagged_words, dates), paths)
    if not parts:
        return {}
    words = pa.concat_tables(parts).group_by(["tag", "word"]).aggregate([("count", "sum")])
    tags = words.group_by("tag").aggregate([("count_sum", "sum"), ("word", "count")])
    rows = sorted(
        zip(*tags.select(["tag", "count_sum_sum", "word_count"]).to_pydict().values(), strict=True)
    )
    return shares({tag: {"tokens": tokens, "types": types} for tag, tokens, types in rows})


def _tagged_words(days: Sequence[datetime.date], path: str) -> pa.Table:
    rows = rows_of_days(days, ["date", "tokens", "tags"], path)
    word, tag = (pc.list_flatten(pc.split_pattern(rows[n], " ")) for n in ("tokens", "tags"))
    counts = pa.table({"tag": tag, "word": word}).group_by(["tag", "word"])
    return counts.aggregate([([], "count_all")]).rename_columns({"count_all": "count"})
