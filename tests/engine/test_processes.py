import os
import subprocess
import sys

import psutil
import pytest

from lexspark.engine.processes import ProcessRunner
from lexspark.errors import InputError, LexsparkError


def square(number):
    print("a library's chatter")
    if number < 0:
        raise InputError(f"{number} is negative")
    return number * number, os.getpid()


def test_results_come_in_order_from_other_processes_which_then_end():
    squares, workers = zip(*ProcessRunner(threads=2).map("", square, range(20)), strict=True)
    assert squares == tuple(number * number for number in range(20))
    assert not any(map(psutil.pid_exists, workers))


def test_a_tasks_error_is_the_callers():
    with pytest.raises(InputError) as error:
        ProcessRunner(threads=2).map("", square, [1, -2, 3])
    assert str(error.value) == "-2 is negative"


def test_a_worker_that_dies_is_an_error():
    with pytest.raises(LexsparkError, match="ended with code 9"):
        ProcessRunner(threads=2).map("", os._exit, [9, 9])


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "from lexspark.engine.processes import ProcessRunner\n"
        "print(ProcessRunner(threads=2).map('', abs, [-1, -2]))\n"
    )
    assert subprocess.check_output([sys.executable, script], text=True) == "[1, 2]\n"
