"""Worker processes on this machine, for tasks that hold the GIL.

`multiprocessing` would run a caller's own script again in each worker, and a local Spark takes
seconds to start.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from lexspark.engine import machine
from lexspark.engine.runner import Item, LocalRunner, Result
from lexspark.errors import LexsparkError


class ProcessRunner(LocalRunner):
    """Each of the threads of a `map` hands its items to a process of its own."""

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        workers: dict[int, _Worker] = {}

        def elsewhere(item: Item) -> Any:
            if (thread := threading.get_ident()) not in workers:
                workers[thread] = _Worker(task)
            return workers[thread].run(item)

        try:
            return super().map(label, elsewhere, items)
        finally:
            for worker in workers.values():
                worker.stop()


class _Worker:
    def __init__(self, task: Callable[[Any], Any]) -> None:
        settings = {name: str(size) for name, size in machine.MALLOC_SETTINGS.items()}
        settings |= {"OMP_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        # With -P, a module of the working folder cannot pass for one of ours.
        command = [sys.executable, "-P", "-m", __name__]
        pipe = subprocess.PIPE
        self._process: Any = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, env=os.environ | settings
        )
        self._unsent = pickle.dumps(task)

    def run(self, item: Any) -> Any:
        message, self._unsent = self._unsent + pickle.dumps(item), b""
        try:
            self._process.stdin.write(message)
            self._process.stdin.flush()
            result, error = pickle.load(self._process.stdout)  # pickled just now by our own child
        except (EOFError, OSError, pickle.UnpicklingError) as broken:
            raise LexsparkError(
                f"a worker process ended with code {self._process.wait()}. If the machine ran out "
                "of memory, free some or split the largest input, and run again."
            ) from broken
        if error:
            raise error
        return result

    def stop(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # closes the pipes, and waits
            pass


def _serve() -> None:
    """Ends when its input does, so it does not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    with suppress(EOFError, BrokenPipeError):
        task = pickle.load(sys.stdin.buffer)
        while True:
            answers.write(_answer(task, pickle.load(sys.stdin.buffer)))
            answers.flush()


def _answer(task: Callable[[Any], Any], item: Any) -> bytes:
    try:
        return pickle.dumps((task(item), None))
    except Exception as error:
        error.add_note(traceback.format_exc())
        with suppress(Exception):  # not every exception can be made again from its arguments
            pickle.loads(answer := pickle.dumps((None, error)))
            return answer
        return pickle.dumps((None, RuntimeError(f"{type(error).__name__}: {error}")))


if __name__ == "__main__":
    _serve()
