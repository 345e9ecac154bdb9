"""The vocab stage: the words that a day's model should know."""

import datetime
from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from lexspark.config.model import WindowSettings
from lexspark.config.vocab import DEFAULT_SIZE, VocabularySettings
from lexspark.errors import InputError
from lexspark.pipeline.text_rules import stored_rules
from lexspark.pipeline.texts import require_window
from lexspark.pipeline.window import empty_window, read_window
from lexspark.store.warehouse import Warehouse
from lexspark.vocab.history import RECENT_DAYS, History, day_number
from lexspark.vocab.lists import read_lists
from lexspark.vocab.selection import Selection, changes
from lexspark.vocab.selector import EXTENSIONS, Selector

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

__all__ = ["DEFAULT_SIZE", "Selection", "changes", "select_vocabulary"]

# With no fixed vocabulary given: the age in days of its text, and its share of the places.
_FIXED_AGE, _FIXED_SHARE = 30, 0.75


def select_vocabulary(
    warehouse: Warehouse,
    settings: VocabularySettings,
    day: datetime.date,
    sources: tuple[str, ...] = (),
    first: datetime.date | None = None,
) -> Selection:
    """Uses nothing dated after `day`. The counts must be up to date."""
    lists = read_lists(settings, stored_rules(warehouse))
    window, today = WindowSettings(sources=sources, from_=first, to=day), day_number(day)
    older = last_older_day(days_with_text(warehouse, window))
    fixed_until = day_number(settings.fixed_until) if settings.fixed_until else today - _FIXED_AGE
    counts = read_window(warehouse, "word_counts", window)
    history = History.from_table(summary(warehouse, counts, older, fixed_until), today)
    if not history.periods:
        raise empty_window(window, *require_window(warehouse, window))

    def classify(known: History) -> np.ndarray:
        names = known.spell(np.flatnonzero(known.totals["named"] > 0))
        return classes_of(warehouse, known, day, names)

    selector, strategy = Selector(history, settings, lists, classify), settings.strategy
    size = settings.vocab_size or min(DEFAULT_SIZE, selector.known(strategy))
    if not size:
        raise InputError(f"{settings.exclude} excludes every known word. Shorten it.")
    room = max(size - len(lists.include), 0)
    fixed = selector.fixed_words(int(room * _FIXED_SHARE)) if strategy in EXTENSIONS else []
    reasons, figures = selector.select(strategy, size, fixed)
    totals = history.totals
    acronyms = history.spell(np.flatnonzero(2 * totals["acronym"] > totals["count"]))
    return Selection(reasons, frozenset(reasons.keys() & acronyms), figures, history.table())


def days_with_text(warehouse: Warehouse, window: WindowSettings) -> list[datetime.date]:
    """Oldest first. The warehouse lists them, unless only some sources are wanted."""
    first, last = require_window(warehouse, window)
    if not window.sources:
        days = map(datetime.date.fromisoformat, sorted(warehouse.state.days))
        return [day for day in days if first <= day <= last]
    dates = read_window(warehouse, "word_counts", window).select("date").distinct()
    if found := sorted(row[0] for row in dates.collect()):
        return found
    raise empty_window(window, first, last)


def last_older_day(days: list[datetime.date]) -> int:
    """The days after it are kept apart."""
    return day_number(days[-RECENT_DAYS - 1 :][0])


def summary(warehouse: Warehouse, counts: "DataFrame", older: int, fixed_until: int) -> pa.Table:
    from lexspark.vocab.query import summarise

    spoken = [source for source, role in warehouse.state.roles.items() if role == "transcripts"]
    rows = summarise(counts, older, fixed_until, spoken)
    return warehouse.cluster.collect(rows, "summing word counts")


def classes_of(
    warehouse: Warehouse, history: History, until: datetime.date, names: Collection[str]
) -> np.ndarray:
    from lexspark.pipeline.word_classes import word_classes

    classes = word_classes(warehouse, history.words.to_pylist(), until, names)
    if not classes:
        raise InputError(
            "pos-quota needs tagged text. Run `lexspark tag`, or use another strategy."
        )
    return np.array(list(classes.values()))
