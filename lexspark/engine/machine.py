"""Fitting the work to the machine: its cores and memory, container limits included."""

import ctypes
import math
import os
import re
from contextlib import suppress
from pathlib import Path

# Kernels allocate and free large arrays all the time; keep glibc from returning each one.
MALLOC_SETTINGS = {
    "MALLOC_MMAP_THRESHOLD_": 1 << 25,
    "MALLOC_TRIM_THRESHOLD_": 1 << 28,
}
_MALLOPT_CODES = (-3, -1)  # of the same, for a process that is running


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quota = _cgroup("cpu.max")
    if len(quota) == 2:
        return max(1, min(count or 1, math.ceil(quota[0] / quota[1])))
    return count or 1


def memory_bytes() -> int:
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([physical, *_cgroup("memory.max"), *_cgroup("memory/memory.limit_in_bytes")])


def tune_process() -> None:
    """For a process that is lexspark's own. Call before NumPy is imported."""
    # With an allocator of its own, Arrow could not reuse what NumPy has freed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    _keep_freed_memory()
    _avoid_slow_sort()


def _keep_freed_memory() -> None:
    with suppress(AttributeError, OSError):  # only glibc has it
        for parameter, size in zip(_MALLOPT_CODES, MALLOC_SETTINGS.values(), strict=True):
            ctypes.CDLL(None).mallopt(parameter, size)


def _avoid_slow_sort() -> None:
    """On AMD Zen 4, NumPy's AVX-512 sort takes twice as long as its AVX2 one.

    Local Spark workers inherit the setting.
    """
    with suppress(OSError), Path("/proc/cpuinfo").open() as cpu:
        if re.search(r"AuthenticAMD\ncpu family\s*: 25\n.* avx512f ", cpu.read(4096), re.DOTALL):
            from importlib.metadata import version

            newer = tuple(map(int, re.findall(r"\d+", version("numpy"))[:2])) >= (2, 4)
            features = "X86_V4 AVX512_ICL" if newer else "AVX512_SKX AVX512_ICL"
            os.environ.setdefault("NPY_DISABLE_CPU_FEATURES", features)


def _cgroup(name: str) -> list[int]:
    try:
        return [int(word) for word in Path("/sys/fs/cgroup", name).read_text().split()]
    except (OSError, ValueError):  # no such controller, or "max"
        return []
