"""Dates that are probably wrong: those in the future, and those far from all others."""

import datetime
import itertools
import logging
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from lexspark.days import today
from lexspark.engine.runner import LocalRunner
from lexspark.warehouse.data_files import rows_of_days
from lexspark.warehouse.state import State
from lexspark.wording import counted

log = logging.getLogger(__name__)
_GAP = datetime.timedelta(days=5 * 365)
_STRAY_SHARE = 0.1
_ZERO_TIMESTAMP = ("1969-12-31", "1970-01-01")
_MOST_LISTED, _MOST_LOGGED = 100, 5


def future_days(state: State) -> list[str]:
    last = str(today())
    return sorted(day for day in state.days if day > last)


def count_set_aside(state: State) -> int:
    return sum(state.days[day][0] for day in future_days(state))


def set_aside(state: State, article_files: Sequence[str]) -> list[dict[str, Any]]:
    """The first hundred articles whose day has yet to come, soonest first."""
    days = list(map(datetime.date.fromisoformat, future_days(state)[:_MOST_LISTED]))
    if not days:
        return []
    parts = LocalRunner().map("listing articles", partial(_soonest, days), article_files)
    return sorted(itertools.chain(*parts), key=lambda row: tuple(row.values()))[:_MOST_LISTED]


def _soonest(days: Sequence[datetime.date], path: str) -> list[dict[str, Any]]:
    columns = ["date", "source", "id", "file"]
    rows = rows_of_days(days, columns, path).select(columns)
    return list(rows.sort_by([(name, "ascending") for name in columns])[:_MOST_LISTED].to_pylist())


def warn_of_future(state: State, article_files: Sequence[str]) -> None:
    if not (number := count_set_aside(state)):
        return
    log.warning(
        "Set aside, as dated in the future: %s. Each counts once its day has come. If a date is "
        "wrong, take it out with `lexspark retract --id ID`. `lexspark status` lists them.",
        counted(number, "article"),
    )
    for row in set_aside(state, article_files)[:_MOST_LOGGED]:
        log.warning("%(date)s: id %(id)s of %(source)s, from %(file)s", row)


def stray_days(articles_by_day: Mapping[str, int]) -> list[str]:
    """Days that five empty years part from nine tenths of the articles, and the day that a
    timestamp of zero gives."""
    islands: list[list[str]] = []
    previous = None
    for day in sorted(articles_by_day):
        date = datetime.date.fromisoformat(day)
        if previous is None or date - previous > _GAP:
            islands.append([])
        islands[-1].append(day)
        previous = date
    few = _STRAY_SHARE * sum(articles_by_day.values())
    small = (days for days in islands if sum(articles_by_day[day] for day in days) <= few)
    return sorted({*itertools.chain(*small), *(articles_by_day.keys() & _ZERO_TIMESTAMP)})


def warn_of_strays(state: State, new_days: Collection[str]) -> None:
    last = str(today())
    past = {day: each[0] for day, each in state.days.items() if day <= last}
    strays = [day for day in stray_days(past) if day in new_days]
    for day in strays[:_MOST_LOGGED]:
        log.warning(
            "The date %s, of %s, looks wrong: it is far from the rest of the archive, or a "
            "timestamp of zero. If so, use `lexspark retract --from %s --to %s`.",
            day,
            counted(past[day], "article"),
            day,
            day,
        )
    if len(strays) > _MOST_LOGGED:
        log.warning("So do %d more days, up to %s.", len(strays) - _MOST_LOGGED, strays[-1])
