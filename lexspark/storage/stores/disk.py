"""A local disk, or a mount that every node has at the same path."""

import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from lexspark.errors import InputError
from lexspark.storage.stores.store import Entry, Store

_FILE_URL = re.compile(r"(?i)file:(?://(?:localhost(?=/)|(?=[/.~]))|(?!//))(.*)", re.DOTALL)


class Disk(Store):
    schemes = ("file",)
    renames = True

    def absolute(self, path: str) -> str:
        if url := _FILE_URL.fullmatch(path):
            path = url[1]
        elif "://" in path:
            raise InputError(f"{path}: this names no local file. Write /path or file:///path.")
        return os.path.abspath(Path(path).expanduser())  # noqa: PTH100 - links keep their names

    def stat(self, path: str) -> Entry | None:
        try:
            return _entry(path, os.stat(path))  # noqa: PTH116 - Path is slow in bulk
        except (FileNotFoundError, NotADirectoryError):
            return None

    def entries(self, folder: str, recursive: bool) -> list[Entry]:
        found = []
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folder) as listing:
            for child in listing:
                if child.is_file() or child.is_dir():
                    with suppress(FileNotFoundError):  # removed meanwhile
                        found.append(_entry(child.path, child.stat()))
                elif not os.path.exists(child.path):  # noqa: PTH110
                    found.append(Entry(child.path, False))  # a broken link: reading rejects it
                if recursive and child.is_dir(follow_symlinks=False):
                    found += self.entries(child.path, recursive)
        return found

    def open(self, path: str) -> BinaryIO:
        return Path(path).open("rb")

    def read_range(self, path: str, offset: int, size: int) -> bytes:
        with self.open(path) as stream:
            stream.seek(offset)
            return stream.read(size)

    @contextmanager
    def create(self, path: str) -> Iterator[BinaryIO]:
        target = self._prepared(path)
        if target.exists() and not target.is_file():
            with target.open("wb") as device:  # a pipe or device must not be replaced
                yield device
            return
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            with draft.open("wb") as stream:
                yield stream
            draft.replace(target)
        except PermissionError as error:
            raise _not_writable(path) from error
        finally:
            with suppress(OSError):
                draft.unlink()

    def write_new(self, path: str, content: bytes) -> bool:
        draft = Path(path).with_name(f".{uuid.uuid4().hex}.part")
        with self.create(str(draft)) as stream:
            stream.write(content)
        try:
            os.link(draft, path)
        except OSError:
            if Path(path).exists():
                return False
            draft.rename(path)  # some mounts have no links, and Hadoop does no more on any
        finally:
            draft.unlink(missing_ok=True)
        return True

    def require_writable(self, path: str) -> None:
        target = self._prepared(path)
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise _not_writable(path)

    def _prepared(self, path: str) -> Path:
        if (target := Path(path)).is_dir():
            raise InputError(f"{path} is a folder. Name a file to write.")
        if target.is_symlink() and (target.is_file() or not target.exists()):
            target = Path(os.path.realpath(target))  # the link stays, and its file is replaced
        self.make_folder(str(target.parent))
        return target

    def remove_files(self, paths: Sequence[str]) -> None:
        for path in paths:
            Path(path).unlink(missing_ok=True)

    def remove_folder(self, folder: str) -> None:
        if Path(folder).is_symlink():
            Path(folder).unlink()
        with suppress(FileNotFoundError):
            shutil.rmtree(folder)

    def make_folder(self, folder: str) -> None:
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except (PermissionError, FileExistsError, NotADirectoryError, FileNotFoundError) as error:
            raise InputError(
                f"{folder}: cannot make this folder ({error.strerror}). Choose another place."
            ) from error

    def rename(self, source: str, target: str) -> None:
        Path(source).rename(target)

    def spark_path(self, path: str) -> str:
        return "file://" + path  # a bare path would mean HDFS on many clusters


def _entry(path: str, status: os.stat_result) -> Entry:
    return Entry(path, stat.S_ISDIR(status.st_mode), status.st_size, status.st_mtime_ns)


def _not_writable(path: str) -> InputError:
    return InputError(f"{path}: permission denied. Choose a writable place.")
