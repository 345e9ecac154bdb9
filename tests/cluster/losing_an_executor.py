"""`jobs/estimate.py`, but the first task to receive shuffled n-grams kills its own executor.

A kill from outside would race with a job that is over in a second.
"""

import os
import runpy
import signal
import sys
from pathlib import Path

from lexspark.lm import estimate

MARK = Path(sys.argv.pop(1))


def count_shard_or_die(*arguments):
    from lexspark.lm.estimate import _count_shard  # an executor's is not replaced

    try:
        MARK.touch(exist_ok=False)
    except FileExistsError:
        return _count_shard(*arguments)
    daemon = Path(f"/proc/{os.getppid()}/stat").read_text()
    os.kill(int(daemon.rpartition(")")[2].split()[1]), signal.SIGKILL)  # its parent is the JVM
    os._exit(1)


estimate._count_shard = count_shard_or_die
runpy.run_path(str(Path(__file__).parents[2] / "jobs/estimate.py"), run_name="__main__")
