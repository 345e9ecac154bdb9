"""The one thing that kernels need from a cluster, and its plain-process form."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

from lexspark import machine
from lexspark.tasks.progress import progress
from lexspark.tasks.scratch import MemoryScratch, Scratch

Item = TypeVar("Item")
Result = TypeVar("Result")
_WAVE_ITEMS_PER_CORE = 8


class Runner(Protocol):
    @property
    def scratch(self) -> Scratch: ...

    @property
    def cores(self) -> int: ...

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        """Results in the items' order. Tasks, items and results are small and picklable."""


class LocalRunner:
    """Threads suffice, as NumPy and Arrow kernels release the GIL."""

    def __init__(self, scratch: Scratch | None = None, threads: int | None = None) -> None:
        self.scratch = scratch or MemoryScratch()
        self.cores = threads or machine.cores()

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        if len(items) <= 1 or self.cores == 1:
            return [task(item) for item in items]
        results: list[Result] = []
        with (
            progress(label, lambda: f"{len(results)} of {len(items)} tasks"),
            ThreadPoolExecutor(self.cores) as pool,
        ):
            for result in pool.map(task, items):
                results.append(result)
        return results


def in_waves(
    runner: Runner, label: str, task: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    """`runner.map` a wave at a time, with the next wave at work while the caller takes one."""
    size = _WAVE_ITEMS_PER_CORE * runner.cores
    ready: list[Result] = []
    with ThreadPoolExecutor(1) as pool:
        for start in range(0, len(items), size):
            wave = pool.submit(runner.map, label, task, items[start : start + size])
            yield from ready
            ready = wave.result()
    yield from ready
