"""A table's rows of some sources and days."""

import datetime
from typing import TYPE_CHECKING

from lexspark.config.model import WindowSettings
from lexspark.errors import InputError
from lexspark.pipeline.texts import require_window
from lexspark.store.warehouse import Warehouse

if TYPE_CHECKING:
    from pyspark.sql import DataFrame


def read_window(warehouse: Warehouse, table: str, window: WindowSettings) -> "DataFrame":
    rows = warehouse.read(table)
    if window.from_:
        rows = rows.where(f"date >= DATE'{window.from_}'")
    if window.to:
        rows = rows.where(f"date <= DATE'{window.to}'")
    return rows.where(rows["source"].isin(list(window.sources))) if window.sources else rows


def empty_window(window: WindowSettings, first: datetime.date, last: datetime.date) -> InputError:
    """For days that have articles, but no text of the sources asked for."""
    whose = f" of {', '.join(window.sources)}" if window.sources else ""
    return InputError(
        f"no text{whose} is dated from {first} up to {last}. Widen --from, --to or --sources."
    )


def require_text(
    warehouse: Warehouse, window: WindowSettings
) -> tuple[datetime.date, datetime.date, int]:
    """The first day, last day and tokens that `word_counts` has in a window, which must be some."""
    asked = require_window(warehouse, window)
    counts = read_window(warehouse, "word_counts", window)
    first, last, tokens = counts.selectExpr("min(date)", "max(date)", "sum(count)").collect()[0]
    if not tokens:
        raise empty_window(window, *asked)
    return first, last, tokens
