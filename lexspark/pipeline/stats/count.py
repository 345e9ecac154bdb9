"""Counting words, by day and by article, in the months whose sentences have changed."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import pyarrow as pa

from lexspark.adapt.stories.index import article_terms
from lexspark.storage.delta_log import DataFile
from lexspark.warehouse.data_files import Destination
from lexspark.warehouse.months import counted_sentences, regroup
from lexspark.warehouse.warehouse import Warehouse
from lexspark.words.stats.word_counts import count_words

log = logging.getLogger(__name__)
Kernel = Callable[[pa.Table], pa.Table]


class _Derivation(NamedTuple):
    stage: str
    label: str
    table: str
    kernel: Kernel  # sees together all sentences of a day that agree in the first of `columns`
    columns: Sequence[str]


_WORDS = _Derivation("count", "Counting words", "word_counts", count_words, ["source", "shapes"])
_TERMS = _Derivation(
    "index", "Indexing articles", "article_terms", article_terms, ["article", "source"]
)


def count(warehouse: Warehouse) -> list[str]:
    """Brings `word_counts` up to date, and returns the months that were counted."""
    return _derive(warehouse, _WORDS)


def index_articles(warehouse: Warehouse) -> list[str]:
    """The same for `article_terms`, the index that story models search."""
    return _derive(warehouse, _TERMS)


def _derive(warehouse: Warehouse, derivation: _Derivation) -> list[str]:
    stage, label, table, kernel, columns = derivation
    state = warehouse.state
    months = state.stale_months(state.stages.get(stage, {}))
    if not months:
        return []
    log.info(label)
    with warehouse.stage(stage) as figures:
        sentences = counted_sentences(warehouse, months, [*columns, "date", "month", "tokens"])
        task = partial(_apply, warehouse.destination(table), kernel)
        written = regroup(warehouse, label.lower(), months, sentences, ["date", columns[0]], task)
        warehouse.replace_months(table, written, months)
        state.stages[stage] = state.revisions()
        figures["months"] = len(months)
    return months


def _apply(destination: Destination, kernel: Kernel, sentences: pa.Table) -> list[DataFile]:
    return destination.write(kernel(sentences))
