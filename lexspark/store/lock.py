"""One writer per warehouse."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lexspark import files
from lexspark.errors import InputError, LexsparkError


@contextmanager
def writer_lock(folder: str) -> Iterator[None]:
    """The kernel frees the lock when its holder dies, so it is never stale."""
    if files.is_remote(folder):
        raise InputError(f"{folder}: a warehouse must be a local folder or a shared mount.")
    try:
        lock = Path(folder, "lock").open("a")  # noqa: SIM115
    except PermissionError as error:
        raise InputError(f"{folder}: permission denied. Choose a writable place.") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise LexsparkError(
                f"another run is using the warehouse {folder}. Wait for it to end, or stop it."
            ) from None
        yield
