"""Where tasks leave arrays for later tasks: memory, or a folder that all of them see.

A block is read with one request. Every file has a fresh name and is known only through
the result of the task that wrote it, so a retried or duplicated task does no harm.
"""

import json
import os
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol, Self

import numpy as np
import pyarrow as pa

from lexspark.errors import InputError, LexsparkError
from lexspark.storage import files

Arrays = Mapping[str, np.ndarray]
_MARKER = "driver"
_MEMORY_BUDGET = 16 << 20


class Handle(Protocol):
    def load(self) -> Arrays:
        """The arrays, which the caller must not change."""


class Scratch(Protocol):
    def put_all(self, blocks: Sequence[Arrays]) -> list[Handle]: ...

    def discard(self, handles: Iterable[Handle]) -> None:
        """Free these blocks and all that were put together with them."""


def put(scratch: Scratch, arrays: Arrays) -> Handle:
    return scratch.put_all([arrays])[0]


class Shared:
    """A block that many items need. A task reads it once, however many of them it has."""

    def __init__(self, scratch: Scratch, arrays: Arrays) -> None:
        self.handle = put(scratch, arrays)
        self._arrays: Arrays | None = None

    def load(self) -> Arrays:
        if self._arrays is None:
            self._arrays = self.handle.load()
        return self._arrays

    def __getstate__(self) -> dict[str, object]:
        return {"handle": self.handle, "_arrays": None}


@dataclass(eq=False)
class Held:
    arrays: Arrays

    def load(self) -> Arrays:
        return self.arrays


class MemoryScratch:
    def put_all(self, blocks: Sequence[Arrays]) -> list[Handle]:
        return [Held(block) for block in blocks]

    def discard(self, handles: Iterable[Handle]) -> None:
        for handle in handles:
            if isinstance(handle, Held):
                handle.arrays = {}


@dataclass(frozen=True, slots=True)
class Stored:
    """A byte range of a file: a header's length, the JSON header, then raw arrays."""

    path: str
    offset: int
    size: int

    def load(self) -> Arrays:
        block = self._read()
        position = 8 + int(block[:8].view("<i8")[0])
        arrays = {}
        for name, dtype, shape in json.loads(block[8:position].tobytes()):
            array = np.frombuffer(block, dtype, int(np.prod(shape)), position)
            arrays[name] = array.reshape(shape)
            position += _padded(array.nbytes)
        return arrays

    def _read(self) -> np.ndarray:
        if files.is_remote(self.path):
            block = np.frombuffer(files.read_range(self.path, self.offset, self.size), np.uint8)
        else:
            block = np.fromfile(self.path, np.uint8, self.size, offset=self.offset)
        if len(block) != self.size:
            raise LexsparkError(f"{self.path} is cut short. Remove its folder and run again.")
        return block


@dataclass(frozen=True)
class FolderScratch:
    folder: str

    @classmethod
    def create(cls, parent: str) -> "FolderScratch":
        folder = files.join(files.absolute(parent), f"lexspark-{uuid.uuid4().hex}")
        files.write_bytes(files.join(folder, _MARKER), b"")
        return cls(folder)

    def require_visible(self) -> None:
        if not files.is_remote(self.folder) and not Path(self.folder, _MARKER).exists():
            raise InputError(
                f"an executor cannot see the driver's folder {self.folder}. Put --warehouse "
                "or --scratch on storage that every node shares, such as S3 or NFS."
            )

    def new_path(self, suffix: str = "") -> str:
        self.require_visible()
        return files.join(self.folder, uuid.uuid4().hex + suffix)

    def put_all(self, blocks: Sequence[Arrays]) -> list[Handle]:
        path = self.new_path()
        handles: list[Handle] = []
        offset = 0
        with _create(path) as stream:
            for block in blocks:
                size = _write_block(stream, block)
                handles.append(Stored(path, offset, size))
                offset += size
        return handles

    def discard(self, handles: Iterable[Handle]) -> None:
        files.remove_files(sorted({each.path for each in handles if isinstance(each, Stored)}))

    def save_table(self, table: pa.Table) -> str:
        """Parquet is how tables pass between tasks and Spark SQL."""
        import pyarrow.parquet as pq

        path = self.new_path(".parquet")
        with _create(path) as stream:
            compression = "snappy" if files.is_remote(path) else "none"  # a disk is faster
            pq.write_table(
                table, stream, compression=compression, use_dictionary=False, write_statistics=False
            )
        return path

    @staticmethod
    def load_table(path: str, columns: Sequence[str] | None = None) -> pa.Table:
        import pyarrow.parquet as pq

        system, inner = files.filesystem(path)
        with system.open_input_file(inner) as stream:
            return pq.ParquetFile(stream).read(columns, use_threads=False)

    def remove(self) -> None:
        files.remove_folder(self.folder)


class SpillingScratch:
    """For one process: memory up to a budget, and then a folder that lasts as long as the block."""

    def __init__(self, parent: str | None = None, budget: int = _MEMORY_BUDGET) -> None:
        try:
            self._parent, self._room = parent or tempfile.gettempdir(), budget
        except FileNotFoundError:  # a read-only container has no temporary folder
            self._parent, self._room = "", sys.maxsize
        self._folder: FolderScratch | None = None
        self._sizes: dict[Handle, int] = {}
        self._lock = threading.Lock()

    def put_all(self, blocks: Sequence[Arrays]) -> list[Handle]:
        sizes = [sum(array.nbytes for array in block.values()) for block in blocks]
        with self._lock:
            if sum(sizes) <= self._room:
                self._room -= sum(sizes)
                handles = MemoryScratch().put_all(blocks)
                self._sizes.update(zip(handles, sizes, strict=True))
                return handles
            self._folder = self._folder or FolderScratch.create(self._parent)
        return self._folder.put_all(blocks)

    def discard(self, handles: Iterable[Handle]) -> None:
        MemoryScratch().discard(handles := list(handles))
        with self._lock:
            self._room += sum(self._sizes.pop(handle, 0) for handle in handles)
        if self._folder:
            self._folder.discard(handles)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._folder:
            self._folder.remove()


def _create(path: str) -> AbstractContextManager[BinaryIO]:
    if files.is_remote(path):
        return files.open_write(path)
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT, 0o666), "wb")


def _write_block(stream: BinaryIO, block: Arrays) -> int:
    header = json.dumps([(name, each.dtype.str, each.shape) for name, each in block.items()])
    header = header.ljust(_padded(len(header)))
    stream.write(len(header).to_bytes(8, "little") + header.encode())
    size = 8 + len(header)
    for array in block.values():
        stream.write(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
        stream.write(bytes(_padded(array.nbytes) - array.nbytes))
        size += _padded(array.nbytes)
    return size


def _padded(size: int) -> int:
    return -(-size // 8) * 8
