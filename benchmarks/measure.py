"""Timing whole processes beside a peer's, in the same run."""

import contextlib
import os
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

LEXSPARK = [sys.executable, "-m", "lexspark"]
Command = Sequence[str | os.PathLike[str]]


@dataclass(frozen=True)
class Timing:
    seconds: float
    busy_cores: float  # the whole machine's, so nothing else may run
    stolen: float  # the share of the time in which a shared host ran other machines
    peak_mb: dict[str, float]  # the largest process of each kind: main, java, worker
    total_mb: float  # the most that all its processes held at once
    output: str

    @property
    def peak_total_mb(self) -> float:
        """Samples can miss a spike, which one process's high-water mark cannot."""
        return max([self.total_mb, *self.peak_mb.values()])


def timed(command: Command, source: str | Path = os.devnull) -> Timing:
    """`source` is its standard input."""
    os.sync()  # an earlier run's writes must not land in this one
    peaks: dict[str, float] = {}
    total = 0.0
    with (
        Path(source).open("rb") as given,
        tempfile.TemporaryFile("w+") as output,
        tempfile.TemporaryFile("w+") as errors,
    ):
        before, start = _lost_seconds(), time.perf_counter()
        process = psutil.Popen(list(map(str, command)), stdin=given, stdout=output, stderr=errors)
        while process.poll() is None:
            held = list(_memory(process))
            total = max(total, sum(now for _, now, _ in held))
            for kind, _, peak in held:
                peaks[kind] = max(peaks.get(kind, 0), peak)
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.25)
        seconds = time.perf_counter() - start
        idle, stolen = ((b - a) / seconds for a, b in zip(before, _lost_seconds(), strict=True))
        cores = os.cpu_count() or 1
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{command} failed:\n{errors.read()[-2000:]}")
        return Timing(seconds, cores - idle, stolen / cores, peaks, total, output.read())


def _lost_seconds() -> tuple[float, float]:
    times = psutil.cpu_times()
    return times.idle + getattr(times, "iowait", 0), getattr(times, "steal", 0)


def _memory(main: psutil.Process) -> Iterator[tuple[str, float, float]]:
    """Each process's kind, its MB now, and Linux's high-water mark, which misses no spike."""
    with contextlib.suppress(psutil.Error):
        for process in [main, *main.children(recursive=True)]:
            with contextlib.suppress(psutil.Error, OSError, KeyError):
                lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
                status = dict(line.split(":", 1) for line in lines)
                name = status["Name"].strip()
                kind = "main" if process is main else "java" if name == "java" else "worker"
                # The JVM's short-lived helpers are named after a thread, and share its memory.
                if kind != "worker" or Path(process.exe()).name != "java":
                    now, peak = (int(status[key].split()[0]) / 1024 for key in ("VmRSS", "VmHWM"))
                    yield kind, now, peak


def in_turn(contenders: Mapping[str, Callable[[], Timing]], runs: int) -> dict[str, list[Timing]]:
    timings: dict[str, list[Timing]] = {name: [] for name in contenders}
    for _ in range(runs):
        for name, contender in contenders.items():
            timings[name].append(contender())
            print(f"{name}: {timings[name][-1].seconds:.1f} s", file=sys.stderr, flush=True)
    return timings


def median_seconds(timings: Sequence[Timing]) -> float:
    return statistics.median(timing.seconds for timing in timings)


def compare(contenders: Mapping[str, Callable[[], Timing]], runs: int) -> dict[str, float]:
    """Run all in turn, `runs` times. Prints a table of medians; the first is the peer."""
    timings = in_turn(contenders, runs)
    medians = {name: median_seconds(each) for name, each in timings.items()}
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
    return shutil.which(name) or sys.exit(f"{name} is not installed; see docs/benchmarks.md.")
