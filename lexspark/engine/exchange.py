"""What tasks send each other in `Runner.exchange`: named tables of rows, each row to one shard."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from lexspark.engine.arrays import group_sums, take_rows
from lexspark.engine.scratch import Arrays, Handle, Scratch, put

# By name: the shard of each row, or one for all; and the rows.
Mail = Mapping[str, tuple[np.ndarray | int, np.ndarray]]
# An item that needs only to be called, for an exchange whose senders are of several kinds.
Sender = Callable[[], tuple[Mail, Any]]


def sort_mail(mail: Mail, shards: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """By name: the rows in the order of their shards, and where each shard's begin and end."""
    result = {}
    for name, (to, rows) in mail.items():
        if isinstance(to, int):
            result[name] = rows, np.where(np.arange(shards + 1) > to, len(rows), 0)
        else:
            to = to.astype(np.min_scalar_type(shards), copy=False)  # small types sort by radix
            bounds = np.append(0, np.cumsum(np.bincount(to, minlength=shards)))
            result[name] = take_rows(rows, np.argsort(to, kind="stable")), bounds
    return result


def split_mail(mail: Mail, shards: int) -> list[dict[str, np.ndarray]]:
    """One sender's rows, as a block for each shard. A name with no rows is absent."""
    blocks: list[dict[str, np.ndarray]] = [{} for _ in range(shards)]
    for name, (rows, bounds) in sort_mail(mail, shards).items():
        for shard in np.flatnonzero(np.diff(bounds)):
            blocks[shard][name] = rows[bounds[shard] : bounds[shard + 1]]
    return blocks


def concatenate(blocks: Iterable[Arrays]) -> dict[str, np.ndarray]:
    """The blocks' rows by name, end to end."""
    parts: dict[str, list[np.ndarray]] = {}
    for block in blocks:
        for name, rows in block.items():
            parts.setdefault(name, []).append(rows)
    return {name: np.concatenate(rows) for name, rows in parts.items()}


def table_mail(rows: pa.Table, to: np.ndarray) -> Mail:
    """An Arrow table's rows, each to the shard of that number. `received_rows` reads them."""
    if np.any(to[1:] < to[:-1]):
        order = np.argsort(to, kind="stable")
        rows, to = rows.take(order), to[order]
    mail = {}
    for shard, start, count in zip(
        *np.unique(to, return_index=True, return_counts=True), strict=True
    ):
        with pa.ipc.new_stream(sink := pa.BufferOutputStream(), rows.schema) as stream:
            stream.write_table(rows.slice(start, count))
        mail[f"rows for {shard}"] = int(shard), np.frombuffer(sink.getvalue(), np.uint8)
    return mail


def received_rows(received: Arrays) -> pa.Table:
    """A column that some senders lack is null in their rows."""
    (content,) = received.values()
    source, parts = pa.BufferReader(pa.py_buffer(content)), []
    while source.tell() < len(content):
        parts.append(pa.ipc.open_stream(source).read_all())
    return pa.concat_tables(parts, promote_options="default")


def stored_sender(scratch: Scratch, mail: Mail) -> Sender:
    """For rows that are at hand before the exchange starts."""
    arrays: dict[str, np.ndarray] = {}
    for name, (to, rows) in mail.items():
        arrays |= {f"to {name}": np.broadcast_to(to, len(rows)), name: rows}
    return partial(_stored_mail, put(scratch, arrays), list(mail))


def _stored_mail(stored: Handle, names: Sequence[str]) -> tuple[Mail, None]:
    arrays = stored.load()
    return {name: (arrays[f"to {name}"], arrays[name]) for name in names}, None


@dataclass(frozen=True)
class VectorSum:
    """Adds up the senders' vectors, without the driver reading each.

    Senders mail their non-zero entries, and each shard adds up one slice, in the senders' order.
    """

    name: str
    size: int
    shards: int

    @property
    def _width(self) -> int:
        return -(-self.size // self.shards)

    def mail(self, vector: np.ndarray) -> Mail:
        index = np.flatnonzero(vector)
        to, place = np.divmod(index, self._width)
        return {self.name: (to, np.column_stack([place, vector[index].astype(np.float64)]))}

    def slice(self, received: Arrays) -> np.ndarray:
        place, values = received.get(self.name, np.empty((0, 2))).T
        return group_sums(place.astype(np.intp), values, self._width)

    def receive(self, *arguments: Any) -> np.ndarray:
        """`slice` as an exchange's receiver, which gets its rows last."""
        return self.slice(arguments[-1])

    def whole(self, slices: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate(slices)[: self.size]
