"""Local and s3:// paths behind one small set of functions."""

import importlib
import io
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, cast

from lexspark import s3
from lexspark.errors import InputError

if TYPE_CHECKING:
    from pyarrow.fs import FileSystem

STANDARD_STREAM = "-"
_S3_SCHEMES = ("s3://", "s3a://")
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_WIDE_MARKS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}
_COMPRESSIONS = {rb"\x1f\x8b": "zlib_ng.gzip_ng", rb"BZh.1AY&SY": "bz2", rb"\xfd7zXZ\x00": "lzma"}


def is_remote(path: str) -> bool:
    return path.startswith(_S3_SCHEMES)


def absolute(path: str) -> str:
    """The path as every process of a run understands it, whatever its working folder."""
    if is_remote(path):
        return "s3://" + path.partition("://")[2].rstrip("/")
    path = path.removeprefix("file://")
    if "://" in path:
        raise InputError(f"{path}: use a local path (a shared mount on a cluster) or s3://.")
    return os.path.abspath(Path(path).expanduser())  # noqa: PTH100 - links keep their names


def join(folder: str, *names: str) -> str:
    return "/".join((folder.rstrip("/"), *names))


def filesystem(path: str) -> "tuple[FileSystem, str]":
    """Arrow's file system for a path, and the path within it."""
    if is_remote(path):
        return s3.filesystem(path), absolute(path).removeprefix("s3://")
    from pyarrow.fs import LocalFileSystem

    return LocalFileSystem(), absolute(path)


def exists(path: str) -> bool:
    if not is_remote(path):
        return Path(absolute(path)).exists()
    from pyarrow.fs import FileType

    system, inner = filesystem(path)
    return bool(system.get_file_info(inner).type != FileType.NotFound)


def names_in(folder: str) -> list[str]:
    """The sorted names directly in a folder; none if it is absent."""
    from pyarrow.fs import FileSelector

    system, inner = filesystem(folder)
    entries = system.get_file_info(FileSelector(inner, allow_not_found=True))
    return sorted(entry.base_name for entry in entries)


def make_folder(folder: str) -> None:
    if not is_remote(folder):
        try:
            Path(absolute(folder)).mkdir(parents=True, exist_ok=True)
        except (PermissionError, FileExistsError, NotADirectoryError, FileNotFoundError) as error:
            raise InputError(
                f"{folder}: cannot make this folder ({error.strerror}). Choose another place."
            ) from error


def remove_folder(folder: str) -> None:
    system, inner = filesystem(folder)
    with suppress(FileNotFoundError):
        system.delete_dir(inner)


def open_read(path: str) -> BinaryIO:
    """The raw bytes of a file."""
    try:
        if not is_remote(path):
            return Path(absolute(path)).open("rb")
        system, inner = filesystem(path)
        return cast(BinaryIO, io.BufferedReader(system.open_input_file(inner), 1 << 20))
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(f"{path}: no such file. Check the path.") from error
    except IsADirectoryError as error:
        raise InputError(f"{path} is a folder. Name a file in it.") from error
    except PermissionError as error:
        raise InputError(f"{path}: permission denied. Make it readable for this user.") from error


@contextmanager
def open_write(path: str) -> Iterator[BinaryIO]:
    """Write a file that appears whole or not at all. "-" is standard output."""
    if path == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if is_remote(path):
        with s3.upload(absolute(path)) as stream:
            yield stream
        return
    target = Path(absolute(path))
    if target.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if target.exists() and not target.is_file():
        with target.open("wb") as device:  # a pipe or device must not be replaced
            yield device
        return
    make_folder(str(target.parent))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
        draft.replace(target)
    except PermissionError as error:
        raise InputError(f"{path}: permission denied. Choose a writable place.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def read_bytes(path: str) -> bytes:
    with open_read(path) as stream:
        return stream.read()


def write_bytes(path: str, content: bytes) -> None:
    with open_write(path) as stream:
        stream.write(content)


def copy(source: str, target: str) -> None:
    if is_remote(source) and is_remote(target):
        s3.copy(absolute(source), absolute(target))
        return
    with open_read(source) as stream, open_write(target) as copied:
        shutil.copyfileobj(stream, copied, 1 << 20)


@contextmanager
def _open_unpacked(path: str) -> Iterator[Any]:
    """A binary stream that can `peek`, decompressed if its first bytes ask for it."""
    with ExitStack() as stack:
        raw: Any = (
            sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(open_read(path))
        )
        stream = raw if hasattr(raw, "peek") else io.BufferedReader(raw)
        start = stream.peek(10)
        for magic, module in _COMPRESSIONS.items():
            if re.match(magic, start, re.DOTALL):
                stream = stack.enter_context(importlib.import_module(module).open(stream))
        yield stream


def text_chunks(path: str, size: int = 1 << 24) -> Iterator[tuple[int, bytes]]:
    """A text file as (first line number, whole lines of valid UTF-8 that end in LF).

    Compression and a byte-order mark are told from the content. "-" is standard input.
    """
    line = 1
    try:
        with _open_unpacked(path) as stream:
            for chunk in _utf8_chunks(stream, size):
                if b"\r" in chunk:
                    chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                _require_text(path, line, chunk)
                yield line, chunk if chunk.endswith(b"\n") else chunk + b"\n"
                line += chunk.count(b"\n")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has errors of its own
        raise InputError(
            f"{path}: damaged or cut short at or after line {line} ({error}). "
            "Copy or produce the file again."
        ) from error


def _utf8_chunks(stream: io.BufferedReader, size: int) -> Iterator[bytes]:
    start = stream.peek(4)
    wide = next((name for mark, name in _WIDE_MARKS.items() if start.startswith(mark)), None)
    if wide:
        reader = io.TextIOWrapper(stream, wide)
        while text := reader.read(size):
            yield (text + reader.readline()).encode()
        return
    if start.startswith(b"\xef\xbb\xbf"):
        stream.read(3)
    while chunk := stream.read(size):
        yield chunk + stream.readline()


def _require_text(path: str, first_line: int, chunk: bytes) -> None:
    place = chunk.find(b"\0")
    if place < 0 and not chunk.isascii():
        try:
            chunk.decode()
        except UnicodeDecodeError as error:
            place = error.start
    if place >= 0:
        line = first_line + chunk.count(b"\n", 0, place)
        raise InputError(
            f"{path}, line {line}: not UTF-8 text (byte 0x{chunk[place]:02x}). "
            + (
                "It seems to be binary; give the text form."
                if chunk[place] == 0
                else "Save the file as UTF-8, or convert it with iconv."
            )
        )


def text_lines(path: str) -> Iterator[str]:
    """The lines of a text file, without their ends."""
    for _, chunk in text_chunks(path, 1 << 20):
        yield from chunk[:-1].decode().split("\n")


def read_text(path: str) -> str:
    return b"".join(chunk for _, chunk in text_chunks(path)).decode()


def require_writable(path: str) -> None:
    """Fail before long work, not after it."""
    if path == STANDARD_STREAM or is_remote(path):
        return
    target = Path(absolute(path))
    if target.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    make_folder(str(target.parent))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: permission denied. Choose a writable place.")


def stamp(path: str) -> tuple[int, int]:
    """A file's size and time of change, by which a cache notices a new version."""
    open_read(path).close()
    system, inner = filesystem(path)
    info = system.get_file_info(inner)
    return info.size, info.mtime_ns


def remove_file(path: str) -> None:
    system, inner = filesystem(path)
    with suppress(FileNotFoundError):
        system.delete_file(inner)
