"""Compressed text files: told by content when read, by name when written, and held to limits."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from lexspark.errors import InputError


class Limit(NamedTuple):
    """An allowance of unpacked bytes, plus a multiple of the packed bytes read so far."""

    allowance: int
    ratio: int


# docs/models.md states these. Real text packs by 3 to 15 times.
STREAMED = Limit(64 << 20, 500)
MODEL = Limit(64 << 20, 100)
HELD = Limit(8 << 20, 50)  # for what must be in memory at once: a line, or a whole list
_PACKED_STEP = 1 << 14  # a decompressor that read far ahead would hide the ratio


@dataclass(frozen=True)
class _Codec:
    magic: bytes
    open: Callable[[Any], Any]
    compress: Callable[[bytes], bytes]


def _open_gzip(file: Any) -> Any:
    from isal import igzip

    return igzip.open(file)


def _gzip(text: bytes) -> bytes:
    from isal import isal_zlib

    return isal_zlib.compress(text, 2, wbits=31)


def _open_bzip2(file: Any) -> Any:
    import bz2

    return bz2.open(file)


def _bzip2(text: bytes) -> bytes:
    import bz2

    return bz2.compress(text)


def _open_xz(file: Any) -> Any:
    import lzma

    return lzma.open(file)


def _xz(text: bytes) -> bytes:
    import lzma

    return lzma.compress(text, preset=1)


def _open_zstd(file: Any) -> Any:
    import pyarrow as pa

    return io.BufferedReader(pa.CompressedInputStream(pa.PythonFile(file, "r"), "zstd"))


def _zstd(text: bytes) -> bytes:
    import pyarrow as pa

    return bytes(pa.compress(text, "zstd", asbytes=True))


_CODECS = {
    ".gz": _Codec(rb"\x1f\x8b", _open_gzip, _gzip),
    ".bz2": _Codec(rb"BZh.(?:1AY&SY|\x17rE8P\x90)", _open_bzip2, _bzip2),
    ".xz": _Codec(rb"\xfd7zXZ\x00", _open_xz, _xz),
    ".zst": _Codec(rb"\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18", _open_zstd, _zstd),
}
_OTHER_SUFFIXES = {".gzip": ".gz", ".bzip2": ".bz2", ".zstd": ".zst"}


def compressor(path: str) -> Callable[[bytes], bytes]:
    """What a file's name asks for. Its results concatenate to one valid file, and it pickles."""
    suffix = "." + path.rpartition(".")[2].lower() if "." in path else ""
    codec = _CODECS.get(_OTHER_SUFFIXES.get(suffix, suffix))
    return codec.compress if codec else bytes


class _Counted(io.RawIOBase):
    def __init__(self, file: Any) -> None:
        self._file = file
        self.size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size: int = self._file.readinto(memoryview(buffer)[:_PACKED_STEP])
        self.size += size
        return size


class Unpacked:
    """A file's content as `stream`, which can `peek`."""

    def __init__(self, path: str, file: Any) -> None:
        self._path = path
        self._packed: _Counted | None = None
        self.stream: Any = file if hasattr(file, "peek") else io.BufferedReader(file)
        self.seekable: bool = self.stream.seekable()
        start = self.stream.peek(10)
        for codec in _CODECS.values():
            if re.match(codec.magic, start, re.DOTALL):
                self._packed = _Counted(self.stream)
                self.stream = codec.open(self._packed)

    def is_dense(self, size: int) -> bool:
        """Whether `size` bytes came from fewer packed ones than real text would need."""
        return self._packed is not None and size > HELD.ratio * self._packed.size

    def require_within(self, limit: Limit, size: int, what: str) -> None:
        """A plain file has no limit, as its size is plain to see."""
        if self._packed and size > limit.allowance + limit.ratio * self._packed.size:
            raise InputError(
                f"{self._path}: too large: {what} unpacks to more than {limit.allowance >> 20} MiB "
                f"plus {limit.ratio} times the packed size. If the file is sound, unpack it first."
            )
