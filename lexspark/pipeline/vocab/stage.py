"""The vocab stage: the words that a day's model should know."""

import datetime
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from lexspark.config.models import WindowSettings
from lexspark.config.vocab import DEFAULT_SIZE, VocabularySettings
from lexspark.days import day_number
from lexspark.engine.scratch import FolderScratch
from lexspark.errors import InputError
from lexspark.pipeline.text_rules import stored_rules
from lexspark.pipeline.window import empty_window, read_window, require_window
from lexspark.warehouse.warehouse import Warehouse
from lexspark.words.lexicon import Pronouncer
from lexspark.words.vocab.history import RECENT_DAYS, History
from lexspark.words.vocab.lists import read_lists
from lexspark.words.vocab.query import Query, merge, summarise
from lexspark.words.vocab.selection import Selection
from lexspark.words.vocab.selector import EXTENSIONS, Selector

# With no fixed vocabulary given: the age in days of its text, and its share of the places.
_FIXED_AGE, _FIXED_SHARE = 30, 0.75
# Small tasks need less memory, but their results must be merged.
_TOKENS_PER_TASK, _FEW_TASKS, _MOST_TOKENS_PER_TASK = 5_000_000, 16, 20_000_000


def select_vocabulary(
    warehouse: Warehouse,
    settings: VocabularySettings,
    day: datetime.date,
    sources: tuple[str, ...] = (),
    first: datetime.date | None = None,
    pronouncer: Pronouncer | None = None,
) -> Selection:
    """Uses nothing dated after `day`. The counts must be up to date.

    An unpronounceable word gives its place to the next, unless the user has listed it.
    """
    lists = read_lists(settings, stored_rules(warehouse))
    window, today = WindowSettings(sources=sources, from_=first, to=day), day_number(day)
    days = days_with_text(warehouse, window)
    fixed_until = day_number(settings.fixed_until) if settings.fixed_until else today - _FIXED_AGE
    table = summary(warehouse, days, sources or None, last_older_day(days), fixed_until)
    history = History.from_table(table, today)
    if not history.periods:
        raise empty_window(window, *require_window(warehouse, window))

    def classify(known: History) -> np.ndarray:
        names = known.spell(np.flatnonzero(known.totals["named"] > 0))
        return classes_of(warehouse, known, day, names)

    totals = history.totals
    acronyms = history.spell(np.flatnonzero(2 * totals["acronym"] > totals["count"]))
    judged, unusable = {*lists.include, *(lists.fixed or ())}, set[str]()
    while True:
        barred = replace(lists, exclude=lists.exclude | unusable)
        reasons, figures = _select(Selector(history, settings, barred, classify), settings)
        new = reasons.keys() - judged
        if not (more := pronouncer.unpronounceable(new, acronyms) if pronouncer else []):
            break
        judged |= new
        unusable.update(more)
    figures |= {"unpronounceable": sorted(unusable)} if unusable else {}
    return Selection(reasons, frozenset(reasons.keys() & acronyms), figures, history.table())


def _select(
    selector: Selector, settings: VocabularySettings
) -> tuple[dict[str, str], dict[str, Any]]:
    strategy = settings.strategy
    size = settings.vocab_size or min(DEFAULT_SIZE, selector.known(strategy))
    if not size:
        raise InputError(
            "every known word is excluded or has no pronunciation. Check --exclude and --lang."
        )
    room = max(size - len(selector.lists.include), 0)
    fixed = selector.fixed_words(int(room * _FIXED_SHARE)) if strategy in EXTENSIONS else []
    return selector.select(strategy, size, fixed)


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


def summary(
    warehouse: Warehouse,
    days: list[datetime.date],
    sources: Collection[str] | None,
    older: int,
    fixed_until: int,
) -> pa.Table:
    """A row per word for the days up to `older`, and one per word and day after it."""
    state, cluster = warehouse.state, warehouse.cluster
    spoken = tuple(state.transcript_sources)
    query = Query(older, fixed_until, spoken, None if sources is None else tuple(sources))
    tokens = np.cumsum([state.days[str(day)][1] for day in days])
    total = int(tokens[-1])
    count = max(min(total // _TOKENS_PER_TASK + 1, _FEW_TASKS), total // _MOST_TOKENS_PER_TASK + 1)
    tasks = np.maximum(tokens - 1, 0) * count // max(total, 1)
    ranges = []
    for places in np.split(np.arange(len(days)), np.flatnonzero(np.diff(tasks)) + 1):
        paths = warehouse.data_files("word_counts", [str(days[place]) for place in places])
        ranges.append((paths, day_number(days[places[0]]), day_number(days[places[-1]])))
    task = partial(_summarise, cluster.scratch, query)
    # A day's tokens make about a third as many rows.
    runner = cluster.runner_for(total // 3)
    parts = runner.map("summing word counts", task, ranges)
    while len(parts) > _FEW_TASKS:  # a tree, so that the driver never reads more than these few
        groups = [parts[first : first + _FEW_TASKS] for first in range(0, len(parts), _FEW_TASKS)]
        parts = runner.map("merging word counts", partial(_merge, cluster.scratch), groups)
    return merge(map(cluster.scratch.load_table, parts))


def _merge(scratch: FolderScratch, paths: list[str]) -> str:
    return scratch.save_table(merge(map(scratch.load_table, paths)))


def _summarise(scratch: FolderScratch, query: Query, item: tuple[list[str], int, int]) -> str:
    paths, first, last = item
    return scratch.save_table(summarise(paths, query, first, last))


def classes_of(
    warehouse: Warehouse, history: History, until: datetime.date, names: Collection[str]
) -> np.ndarray:
    """A part of speech for each of the history's words, in their order."""
    from lexspark.pipeline.tagging.word_classes import word_classes

    classes = word_classes(warehouse, history.words.to_pylist(), until, names)
    if not classes:
        raise InputError(
            "pos-quota needs tagged text. Run `lexspark tag`, or use another strategy."
        )
    return np.array(list(classes.values()))
