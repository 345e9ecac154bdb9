"""The vocab stage: the words that a day's model should know."""

import datetime
from dataclasses import dataclass, field
from typing import Any

from lexspark.config.vocab import VocabularySettings
from lexspark.store.warehouse import Warehouse

DEFAULT_SIZE = 60_000


@dataclass(frozen=True)
class Selection:
    reasons: dict[str, str]  # each word, best first, and why it entered
    acronyms: frozenset[str] = frozenset()  # those mostly written in capitals
    figures: dict[str, Any] = field(default_factory=dict)  # for the manifest


def select_vocabulary(
    warehouse: Warehouse, settings: VocabularySettings, day: datetime.date
) -> Selection:
    """Uses nothing dated after `day`. The counts must be up to date."""
    totals = (
        warehouse.read("word_counts")
        .where(f"date <= DATE'{day}'")
        .groupBy("word")
        .sum("count", "acronym")
        .toDF("word", "count", "acronym")
    )
    table = warehouse.cluster.collect(totals, "summing word counts")
    table = table.sort_by([("count", "descending"), ("word", "ascending")])
    rows = table[: settings.vocab_size or DEFAULT_SIZE].to_pylist()
    acronyms = frozenset(row["word"] for row in rows if 2 * row["acronym"] > row["count"])
    return Selection({row["word"]: "frequency" for row in rows}, acronyms)
