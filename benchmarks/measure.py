"""Timing whole processes beside a peer's, in the same run."""

import contextlib
import os
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import psutil

LEXSPARK = [sys.executable, "-m", "lexspark"]
Command = Sequence[str | os.PathLike[str]]


@dataclass(frozen=True)
class Timing:
    seconds: float
    busy_cores: float  # the whole machine's, so nothing else may run
    stolen: float  # the share of the time in which a shared host ran other machines
    peak_mb: dict[str, float]  # the largest process of each kind: main, java, worker
    output: str


def timed(command: Command) -> Timing:
    os.sync()  # an earlier run's writes must not land in this one
    peaks: dict[str, float] = {}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        before, start = _lost_seconds(), time.perf_counter()
        process = psutil.Popen(list(map(str, command)), stdout=output, stderr=errors)
        while process.poll() is None:
            _note_peaks(process, peaks)
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        seconds = time.perf_counter() - start
        idle, stolen = ((b - a) / seconds for a, b in zip(before, _lost_seconds(), strict=True))
        cores = os.cpu_count() or 1
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{command} failed:\n{errors.read()[-2000:]}")
        return Timing(seconds, cores - idle, stolen / cores, peaks, output.read())


def _lost_seconds() -> tuple[float, float]:
    times = psutil.cpu_times()
    return times.idle + getattr(times, "iowait", 0), getattr(times, "steal", 0)


def _note_peaks(main: psutil.Process, peaks: dict[str, float]) -> None:
    """Linux keeps each process's high-water mark, so sampling misses no spike."""
    with contextlib.suppress(psutil.Error):
        for process in [main, *main.children(recursive=True)]:
            with contextlib.suppress(psutil.Error, OSError, StopIteration):
                kind = (
                    "main" if process is main else "java" if process.name() == "java" else "worker"
                )
                with open(f"/proc/{process.pid}/status") as status:  # noqa: PTH123
                    line = next(line for line in status if line.startswith("VmHWM"))
                peaks[kind] = max(peaks.get(kind, 0), int(line.split()[1]) / 1024)


def compare(contenders: Mapping[str, Callable[[], Timing]], runs: int) -> dict[str, float]:
    """Run all in turn, `runs` times. Prints a table of medians; the first is the peer."""
    timings: dict[str, list[Timing]] = {name: [] for name in contenders}
    for _ in range(runs):
        for name, contender in contenders.items():
            timings[name].append(contender())
            print(f"{name}: {timings[name][-1].seconds:.1f} s", file=sys.stderr, flush=True)
    medians = {name: statistics.median(t.seconds for t in each) for name, each in timings.items()}
    peer = next(iter(medians.values()))
    print("| Work | Seconds | Ratio | Busy cores | Stolen | Peak MB |\n|---|---|---|---|---|---|")
    for name, each in timings.items():
        kinds = sorted({kind for timing in each for kind in timing.peak_mb})
        peaks = ", ".join(f"{k} {max(t.peak_mb.get(k, 0) for t in each):.0f}" for k in kinds)
        busy = statistics.median(timing.busy_cores for timing in each)
        stolen = statistics.median(timing.stolen for timing in each)
        times = f"{medians[name]:.1f} | {medians[name] / peer:.2f}"
        print(f"| {name} | {times} | {busy:.1f} | {stolen:.0%} | {peaks} |")
    return medians


def program(name: str) -> str:
    """A peer's program, by name on PATH or by its path."""
    return shutil.which(name) or sys.exit(f"{name} is not installed; see docs/benchmarks.md.")
