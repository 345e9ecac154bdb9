"""What every store can do. Its methods take paths as `absolute` spells them."""

import shutil
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import BinaryIO, ClassVar, NamedTuple


class Entry(NamedTuple):
    path: str
    is_folder: bool
    size: int = 0
    modified: int = 0  # nanoseconds, by the store's clock
    version: str = ""  # on an object store, it changes with every write

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


class Store(ABC):
    """Reading an absent file raises `FileNotFoundError`. Removing one is no fault."""

    schemes: ClassVar[tuple[str, ...]]
    renames: ClassVar[bool] = False  # whether a folder can be renamed in one step
    jars: ClassVar[str | None] = None  # the package by which Spark reaches the store

    @abstractmethod
    def absolute(self, path: str) -> str:
        """The one spelling of a path, which means the same on every node."""

    @abstractmethod
    def stat(self, path: str) -> Entry | None: ...

    @abstractmethod
    def entries(self, folder: str, recursive: bool) -> list[Entry]:
        """In any order; none if the folder is absent."""

    @abstractmethod
    def open(self, path: str) -> BinaryIO:
        """A stream that can seek."""

    @abstractmethod
    def read_range(self, path: str, offset: int, size: int) -> bytes:
        """With one request. The result is shorter if the file is."""

    @abstractmethod
    def create(self, path: str) -> AbstractContextManager[BinaryIO]:
        """A stream whose file appears, or is replaced, only if the block ends well."""

    @abstractmethod
    def write_new(self, path: str, content: bytes) -> bool:
        """As `create`, but False if the file exists."""

    @abstractmethod
    def require_writable(self, path: str) -> None: ...

    @abstractmethod
    def remove_files(self, paths: Sequence[str]) -> None:
        """At least one, and all of one folder."""

    @abstractmethod
    def remove_folder(self, folder: str) -> None: ...

    @abstractmethod
    def make_folder(self, folder: str) -> None: ...

    def rename(self, source: str, target: str) -> None:
        """Only where `renames` holds, and to a name that is free."""
        raise NotImplementedError

    def copy(self, source: str, target: str) -> None:
        with self.open(source) as stream, self.create(target) as copied:
            shutil.copyfileobj(stream, copied, 1 << 20)

    def spark_path(self, path: str) -> str:
        return path

    def hadoop_settings(self, path: str, hadoop_version: str) -> dict[str, str]:
        """What Spark needs in order to reach the path as this process does."""
        return {}

    def environment(self) -> dict[str, str]:
        """What a task needs in order to reach the store as this process does."""
        return {}

    def secrets(self) -> list[str]:
        """What no log may show."""
        return []
