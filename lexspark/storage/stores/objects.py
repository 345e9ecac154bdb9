"""Object stores: flat keys in a bucket, seen as folders and files."""

import datetime
import io
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, ClassVar, Protocol, cast

from lexspark.errors import InputError
from lexspark.storage.stores.remote import Changed, RemoteStore, Versioned, open_by_ranges
from lexspark.storage.stores.store import Entry

PART_BYTES = 16 << 20
_PARTS_OF_A_SIZE = 1000  # an object of S3 has 10,000 parts at most, so they grow


class Parts(Protocol):
    """A large object on its way up, which appears on `complete`."""

    def send(self, content: bytes) -> None: ...

    def complete(self) -> None: ...

    def abandon(self) -> None: ...


def split(path: str) -> tuple[str, str]:
    """The bucket and the key."""
    bucket, _, key = path.partition("://")[2].partition("/")
    return bucket, key


def nanoseconds(time: datetime.datetime) -> int:
    return round(time.timestamp() * 1000) * 1_000_000


class ObjectStore(RemoteStore):
    """A subclass gives the requests, and lets its client's exceptions pass."""

    batch: ClassVar[int]  # the most keys that one request deletes

    @abstractmethod
    def _head(self, path: str) -> Entry: ...

    @abstractmethod
    def _scan(self, prefix: str, recursive: bool, page: int) -> Iterator[Entry]:
        """The objects whose paths begin so, by their own names, with any markers of folders."""

    @abstractmethod
    def _get(self, path: str, offset: int, size: int, version: str | None) -> bytes: ...

    @abstractmethod
    def _put(self, path: str, content: bytes) -> None: ...

    @abstractmethod
    def _put_if(self, path: str, content: bytes, version: str | None) -> str: ...

    @abstractmethod
    def _begin(self, path: str) -> Parts: ...

    @abstractmethod
    def _delete(self, paths: Sequence[str]) -> None: ...

    def absolute(self, path: str) -> str:
        if not path.partition(":")[2].startswith("//") or not split(path)[0]:
            raise InputError(
                f"{path} names no {self.bucket}. "
                f"Write {self.schemes[0]}://{self.bucket.upper()}/path, with two slashes."
            )
        return f"{self.schemes[0]}://" + path.partition("://")[2].rstrip("/")

    def stat(self, path: str) -> Entry | None:
        is_bucket = not split(path)[1]
        if not is_bucket and (found := self._object(path)):
            return found
        with self.asking(path):
            below = next(self._scan(path + "/", recursive=True, page=1), None)
        return Entry(path, True) if below or is_bucket else None

    def _object(self, path: str) -> Entry | None:
        with suppress(FileNotFoundError), self.asking(path):
            return self._head(path)
        return None

    def entries(self, folder: str, recursive: bool) -> list[Entry]:
        found = {}
        for entry in self._below(folder, recursive):
            if not entry.is_folder:
                found[entry.path] = entry
            parent = entry.path.rstrip("/") if entry.is_folder else entry.path.rpartition("/")[0]
            while len(parent) > len(folder) + 1 and parent not in found:
                found[parent] = Entry(parent, True)
                parent = parent.rpartition("/")[0]
        return list(found.values())

    def _below(self, folder: str, recursive: bool) -> list[Entry]:
        with self.asking(folder):
            return list(self._scan(folder + "/", recursive, page=1000))

    def open(self, path: str) -> BinaryIO:
        if (found := self.stat(path)) is None:
            raise FileNotFoundError(2, "No such file", path)
        if found.is_folder:
            raise IsADirectoryError(21, "Is a folder", path)

        def fetch(offset: int, size: int) -> bytes:
            with self.asking(path):
                return self._get(path, offset, size, found.version)

        return open_by_ranges(path, found.size, fetch)

    def read_range(self, path: str, offset: int, size: int) -> bytes:
        with self.asking(path):
            return self._get(path, offset, size, None) if size else b""

    @contextmanager
    def create(self, path: str) -> Iterator[BinaryIO]:
        stream = _Upload(self, path)
        try:
            yield cast(BinaryIO, stream)
            stream.finish()
        except BaseException:
            stream.abandon()
            raise

    def remove_files(self, paths: Sequence[str]) -> None:
        for start in range(0, len(paths), self.batch):
            with self.asking(paths[start]):
                self._delete(paths[start : start + self.batch])

    def remove_folder(self, folder: str) -> None:
        self.remove_files([entry.path for entry in self._below(folder, recursive=True)])

    def make_folder(self, folder: str) -> None:
        """A folder is there once a file is in it."""

    def read_versioned(self, path: str) -> Versioned | None:
        if found := self._object(path):
            with suppress(FileNotFoundError):
                return Versioned(self.read_range(path, 0, 1 << 16), found.version, found.modified)
        return None

    def write_new(self, path: str, content: bytes) -> bool:
        return self.write_if(path, content, None) is not None

    def write_if(self, path: str, content: bytes, version: str | None) -> str | None:
        with suppress(Changed, FileNotFoundError), self.asking(path):
            return self._put_if(path, content, version)
        return None


class _Upload(io.RawIOBase):
    """One request for a small object, and parts for a large one."""

    def __init__(self, store: ObjectStore, path: str) -> None:
        self._store, self._path = store, path
        self._buffer, self._sent, self._written = bytearray(), 0, 0
        self._parts: Parts | None = None

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._written

    def write(self, data: Any) -> int:
        if not (view := memoryview(data)).nbytes:
            return 0
        rest = view.cast("B")
        while len(self._buffer) + len(rest) > (size := self._part_bytes()):
            room = size - len(self._buffer)
            self._buffer += rest[:room]
            rest = rest[room:]
            self._send_part()
        self._buffer += rest
        self._written += view.nbytes
        return view.nbytes

    def _part_bytes(self) -> int:
        return PART_BYTES << self._sent // _PARTS_OF_A_SIZE

    def _send_part(self) -> None:
        with self._store.asking(self._path):
            self._parts = self._parts or self._store._begin(self._path)
            self._parts.send(bytes(self._buffer))
        self._buffer, self._sent = bytearray(), self._sent + 1

    def finish(self) -> None:
        with self._store.asking(self._path):
            if self._parts is None:
                self._store._put(self._path, bytes(self._buffer))
            else:
                self._send_part()
                self._parts.complete()

    def abandon(self) -> None:
        if self._parts is not None:
            with suppress(Exception):  # the first failure is the one to report
                self._parts.abandon()
