"""The operations that kernels need from a cluster, and their plain-process form."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import Protocol, TypeVar

from lexspark.engine import machine
from lexspark.engine.exchange import Mail, concatenate, split_mail
from lexspark.engine.progress import progress
from lexspark.engine.scratch import Arrays, Handle, MemoryScratch, Scratch

Item = TypeVar("Item")
Result = TypeVar("Result")
Sent = TypeVar("Sent")
Target = TypeVar("Target")


class Runner(Protocol):
    @property
    def scratch(self) -> Scratch: ...

    @property
    def transit(self) -> Scratch:
        """For the items and results of a `stream`, each of which is used once and then freed."""

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        """Results in the items' order. Tasks, items and results are small and picklable."""

    def stream(
        self, label: str, task: Callable[[Item], Result], items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        """`map`, a little ahead of the caller. Closing this waits for the tasks at work."""

    def exchange(
        self,
        label: str,
        send: Callable[[Item], tuple[Mail, Sent]],
        items: Iterable[Item],
        receive: Callable[[Target, Arrays], Result],
        targets: Sequence[Target],
        settled: Callable[[Sent], None] | None = None,
    ) -> tuple[list[Sent], list[Result]]:
        """`send` turns each item into mail and a small result.

        `receive` gets each shard's target and its rows by name, in the items' order. A name with
        no rows is absent. Both may run twice, and must then give the same. `settled` is called on
        the driver once an item will not be sent again, so that its input can be freed.
        """


class LocalRunner:
    """Threads suffice, as NumPy and Arrow kernels release the GIL."""

    def __init__(
        self,
        scratch: Scratch | None = None,
        threads: int | None = None,
        mailboxes: Scratch | None = None,
    ) -> None:
        """Mail waits in `mailboxes`, as a block for each sender and shard; else in `scratch`."""
        self.scratch = scratch or MemoryScratch()
        self._mailboxes = mailboxes or self.scratch
        self._threads = threads or machine.cores()
        self.transit = MemoryScratch()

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

    def stream(
        self, label: str, task: Callable[[Item], Result], items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        with ThreadPoolExecutor(self._threads) as pool:
            ahead: deque[Future[Result]] = deque()
            for item in items:
                ahead.append(pool.submit(task, item))
                if len(ahead) > self._threads + 1:
                    yield ahead.popleft().result()
            while ahead:
                yield ahead.popleft().result()

    def exchange(
        self,
        label: str,
        send: Callable[[Item], tuple[Mail, Sent]],
        items: Iterable[Item],
        receive: Callable[[Target, Arrays], Result],
        targets: Sequence[Target],
        settled: Callable[[Sent], None] | None = None,
    ) -> tuple[list[Sent], list[Result]]:
        post = partial(_post, self._mailboxes, len(targets), send)
        # Items that are made on demand may be too large to hold all at once.
        done: Iterable[tuple[dict[int, Handle], Sent]] = (
            self.map(label, post, items)
            if isinstance(items, Sequence)
            else self.stream(label, post, items)
        )
        sent, posted = [], []
        for blocks, result in done:
            posted.append(blocks)
            sent.append(result)
            if settled:
                settled(result)

        def deliver(shard: int) -> Result:
            inbox = (blocks[shard].load() for blocks in posted if shard in blocks)
            return receive(targets[shard], concatenate(inbox))

        results = self.map(label, deliver, range(len(targets)))
        self._mailboxes.discard(block for blocks in posted for block in blocks.values())
        return sent, results


def _post(
    mailboxes: Scratch, shards: int, send: Callable[[Item], tuple[Mail, Sent]], item: Item
) -> tuple[dict[int, Handle], Sent]:
    mail, sent = send(item)
    blocks = {shard: block for shard, block in enumerate(split_mail(mail, shards)) if block}
    handles = mailboxes.put_all(list(blocks.values())) if blocks else []
    return dict(zip(blocks, handles, strict=True)), sent


def within_budget(items: Sequence[Item], costs: Iterable[int], budget: int) -> list[list[Item]]:
    """The items in order, as lists that each cost no more than the budget or hold one item."""
    batches: list[list[Item]] = []
    spent = budget
    for item, cost in zip(items, costs, strict=True):
        if spent + cost > budget:
            batches.append([])
            spent = 0
        batches[-1].append(item)
        spent += cost
    return batches


def in_waves(
    runner: Runner, label: str, task: Callable[[Item], Result], items: Iterable[Item], size: int
) -> Generator[Result, None, None]:
    """`runner.map` a wave at a time. While one is at work, the caller takes the results of the
    last, and the items of the next are made. Closing this waits for the wave at work."""
    waiting = iter(items)
    ready: list[Result] = []
    with ThreadPoolExecutor(1) as pool:
        wave = list(islice(waiting, size))
        while wave:
            working = pool.submit(runner.map, label, task, wave)
            yield from ready
            wave = list(islice(waiting, size))
            ready = working.result()
    yield from ready
