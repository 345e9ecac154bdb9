"""Regrouping rows by month, for the stages that replace whole months of a table."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.exchange import Mail, received_rows, table_mail
from lexspark.engine.hashing import xxhash64
from lexspark.engine.scratch import Arrays
from lexspark.warehouse.data_files import day_numbers, in_batches, month_starts, read_rows
from lexspark.warehouse.warehouse import Warehouse

Result = TypeVar("Result")
Source = Callable[[], pa.Table]  # a task calls it
_TOKENS_PER_TASK = 2_000_000


def stored_months(
    warehouse: Warehouse, table: str, months: Collection[str], columns: Sequence[str]
) -> list[Source]:
    """`columns` must include `month`."""
    batches = in_batches(warehouse.files(table, months))
    return [partial(_read_months, month_starts(months), columns, paths) for paths in batches]


def counted_sentences(
    warehouse: Warehouse, months: Collection[str], columns: Sequence[str]
) -> list[Source]:
    """Those that are no boilerplate."""
    return then(_unmarked, stored_months(warehouse, "sentences", months, [*columns, "boilerplate"]))


def _unmarked(rows: pa.Table) -> pa.Table:
    return rows.drop_columns("boilerplate").filter(pc.invert(rows["boilerplate"]))


def _read_months(months: pa.Array, columns: Sequence[str], paths: Sequence[str]) -> pa.Table:
    return of_months(months, read_rows(paths, columns))


def of_months(months: pa.Array, rows: pa.Table) -> pa.Table:
    wanted = pc.is_in(rows["month"], months)
    return rows if pc.all(wanted).as_py() else rows.filter(wanted)


def then(change: Callable[[pa.Table], pa.Table], sources: Sequence[Source]) -> list[Source]:
    return [partial(_changed, change, source) for source in sources]


def _changed(change: Callable[[pa.Table], pa.Table], source: Source) -> pa.Table:
    return change(source())


@dataclass(frozen=True)
class _Plan:
    """Small months share a shard, and a large one has several."""

    months: np.ndarray  # the first day of each
    first: np.ndarray  # its first shard
    shards: np.ndarray  # and how many it has

    @classmethod
    def of(cls, tokens: dict[str, int]) -> Self:
        first, shards, used, room = [], [], 0, -1
        for _, size in sorted(tokens.items()):
            shards.append(max(1, -(-size // _TOKENS_PER_TASK)))
            if size > room:
                used, room = used + shards[-1], _TOKENS_PER_TASK
            first.append(used - shards[-1])
            room -= size
        return cls(day_numbers(month_starts(tokens)), np.array(first), np.array(shards))

    def send(self, together: Sequence[str], source: Source) -> tuple[Mail, None]:
        rows = source()
        month = np.searchsorted(self.months, day_numbers(rows["month"]))
        to = self.first[month]
        if self.shards.max() > 1:
            to += xxhash64(*(rows[name] for name in together)) % self.shards[month]
        return table_mail(rows, to), None


def regroup(
    warehouse: Warehouse,
    label: str,
    months: Collection[str],
    sources: Sequence[Source],
    together: Sequence[str],
    receive: Callable[[pa.Table], list[Result]],
    tokens: dict[str, int] | None = None,
) -> list[Result]:
    """Calls `receive` in tasks, with rows of these months, and chains its results.

    The rows of a month that agree in the columns `together` come in one call. `tokens` says how
    many the sources give of each month, if that is not all.
    """
    if not months or not sources:
        return []
    sizes = warehouse.state.tokens_by_month() if tokens is None else tokens
    plan = _Plan.of({month: sizes.get(month, 0) for month in months})
    runner = warehouse.cluster.runner_for(warehouse.state.tokens(months))
    targets = [receive] * int(plan.first[-1] + plan.shards[-1])
    _, results = runner.exchange(label, partial(plan.send, together), sources, deliver, targets)
    return [result for each in results for result in each]


def deliver(receive: Callable[[pa.Table], list[Result]], received: Arrays) -> list[Result]:
    return receive(received_rows(received)) if received else []
