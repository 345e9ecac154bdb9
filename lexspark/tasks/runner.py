"""The one thing that kernels need from a cluster, and its plain-process form."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

from lexspark import machine
from lexspark.tasks.progress import progress
from lexspark.tasks.scratch import MemoryScratch, Scratch

Item = TypeVar("Item")
Result = TypeVar("Result")


class Runner(Protocol):
    @property
    def scratch(self) -> Scratch: ...

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        """Results in the items' order. Tasks, items and results are small and picklable."""


class LocalRunner:
    """Threads suffice, as NumPy and Arrow kernels release the GIL."""

    def __init__(self, scratch: Scratch | None = None, threads: int | None = None) -> None:
        self.scratch = scratch or MemoryScratch()
        self._threads = threads or machine.cores()

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        if len(items) <= 1 or self._threads == 1:
            return [task(item) for item in items]
        results: list[Result] = []
        with (
            progress(label, lambda: f"{len(results)} of {len(items)} tasks"),
            ThreadPoolExecutor(self._threads) as pool,
        ):
            for result in pool.map(task, items):
                results.append(result)
        return results
