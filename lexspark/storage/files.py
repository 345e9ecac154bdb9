"""Paths on any store, behind one small set of functions."""

import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, BinaryIO

from lexspark.errors import InputError
from lexspark.storage.stores import locate, store_of
from lexspark.storage.stores.remote import RemoteStore
from lexspark.storage.stores.store import Entry

if TYPE_CHECKING:
    from pyarrow.fs import FileSystem

STANDARD_STREAM = "-"


def is_remote(path: str) -> bool:
    return isinstance(store_of(path), RemoteStore)


def absolute(path: str) -> str:
    """The path as every process of a run understands it, whatever its working folder."""
    return locate(path)[1]


def join(folder: str, *names: str) -> str:
    return "/".join((folder.rstrip("/"), *names))


def filesystem(path: str) -> "tuple[FileSystem, str]":
    """Arrow's file system for a path, and the path within it."""
    from pyarrow import fs

    from lexspark.storage.stores.arrow import Handler

    store, path = locate(path)
    return fs.PyFileSystem(Handler(store)) if is_remote(path) else fs.LocalFileSystem(), path


def stat(path: str) -> Entry | None:
    store, path = locate(path)
    return store.stat(path)


def exists(path: str) -> bool:
    return stat(path) is not None


def entries(folder: str, recursive: bool = False) -> list[Entry]:
    """The files and folders in a folder, sorted by path; none if it is absent."""
    store, folder = locate(folder)
    return sorted(store.entries(folder, recursive))


def names_in(folder: str) -> list[str]:
    """The sorted names directly in a folder; none if it is absent."""
    return [entry.name for entry in entries(folder)]


def make_folder(folder: str) -> None:
    store, folder = locate(folder)
    store.make_folder(folder)


def remove_folder(folder: str) -> None:
    store, folder = locate(folder)
    store.remove_folder(folder)


def can_rename(path: str) -> bool:
    return store_of(path).renames


def rename(source: str, target: str) -> None:
    """A file or folder, in one step, to a name that is free. Only where `can_rename` holds."""
    store_of(source).rename(absolute(source), absolute(target))


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(f"{path}: no such file. Check the path.") from error
    except IsADirectoryError as error:
        raise InputError(f"{path} is a folder. Name a file in it.") from error
    except PermissionError as error:
        raise InputError(f"{path}: permission denied. Make it readable for this user.") from error


def open_read(path: str) -> BinaryIO:
    """The raw bytes of a file. If the store fails meanwhile, the end of a `with` says so."""
    store, inner = locate(path)
    with _reading(path):
        return store.open(inner)


@contextmanager
def open_write(path: str) -> Iterator[BinaryIO]:
    """Write a file that appears whole or not at all. "-" is standard output."""
    if path == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    store, path = locate(path)
    with store.create(path) as stream:
        yield stream


def read_bytes(path: str) -> bytes:
    with open_read(path) as stream:
        return stream.read()


def read_range(path: str, offset: int, size: int) -> bytes:
    """With one request. The result is shorter if the file is."""
    store, inner = locate(path)
    with _reading(path):
        return store.read_range(inner, offset, size)


def write_bytes(path: str, content: bytes) -> None:
    with open_write(path) as stream:
        stream.write(content)


def write_new(path: str, content: bytes) -> bool:
    """Whole or not at all, and only if there is no such file. Returns whether it was written."""
    store, inner = locate(path)
    # A retry is refused if the first try got through and only its answer was lost.
    return store.write_new(inner, content) or read_bytes(path) == content


def copy(source: str, target: str) -> None:
    if is_remote(source) and store_of(source) is store_of(target):
        with _reading(source):
            store_of(source).copy(absolute(source), absolute(target))
        return
    with open_read(source) as stream, open_write(target) as copied:
        shutil.copyfileobj(stream, copied, 1 << 20)


def require_writable(path: str) -> None:
    """Fail before long work, not after it."""
    if path != STANDARD_STREAM:
        store, path = locate(path)
        store.require_writable(path)


def stamp(path: str) -> tuple[int, int]:
    """A file's size and time of change, by which a cache notices a new version."""
    open_read(path).close()
    found = stat(path)
    return (found.size, found.modified) if found else (0, 0)


def remove_file(path: str) -> None:
    remove_files([path])


def remove_files(paths: Sequence[str]) -> None:
    """Of one folder, with as few requests as the store allows. Absent ones are no fault."""
    if paths:
        store_of(paths[0]).remove_files(list(map(absolute, paths)))
