"""Taking off compression, zip and tar, which are told by their first bytes."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from lexspark.corpus.archives import limits
from lexspark.corpus.archives.records import Unreadable, require_proportion

_HEAD = 1 << 16
_PACKED_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zst", ".zstd")


class Stream:
    """Bytes with a look at their start. Damage is raised only after the bytes before it."""

    closed = False

    def __init__(self, read: Callable[[int], bytes], file: IO[bytes] | None = None) -> None:
        self._read = read
        self._file = file
        self.failure: Unreadable | None = None
        self.head = self._pending = self._gather(_HEAD)

    @property
    def is_spent(self) -> bool:
        """Whether the next read would raise."""
        return self.failure is not None and not self._pending

    def _gather(self, size: int) -> bytes:
        parts = []
        try:
            while size > 0 and not self.failure and (part := self._read(size)):
                parts.append(part)
                size -= len(part)
        except Exception as error:  # each decompressor has errors of its own
            self.failure = as_unreadable(error)
        return b"".join(parts)

    def read(self, size: int = 1 << 20) -> bytes:
        data, self._pending = self._pending[:size], self._pending[size:]
        data += self._gather(size - len(data))
        if size and not data and self.failure:
            raise self.failure
        return data

    def close(self) -> None:
        """Arrow calls this on what it has read from. The file's opener closes the file."""

    @contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """The same bytes for a format that keeps its index at the end."""
        if self._file and self._file.seekable():
            self._file.seek(0)
            yield self._file
            return
        with tempfile.SpooledTemporaryFile(limits.RECORD_SIZE) as copy:
            shutil.copyfileobj(self, copy)
            copy.seek(0)
            yield copy


def as_unreadable(error: Exception) -> Unreadable:
    if isinstance(error, Unreadable):
        return error
    detail = " ".join(str(error).split())[:200] or type(error).__name__
    return Unreadable("damaged", f"damaged or cut short ({detail}). Copy or produce it again.")


class Unpacker:
    """Opens all layers of one file, within one budget for their unpacked size."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._unpacked = 0
        self._packed = 0

    def members(self, name: str) -> Iterator[tuple[str, str, Stream | Unreadable]]:
        """(member, file name without packing suffixes, content); a plain file's member is ""."""
        return self._open("", name, Stream(self._file.read, self._file), 0)

    def _open(
        self, member: str, name: str, stream: Stream, depth: int
    ) -> Iterator[tuple[str, str, Stream | Unreadable]]:
        try:
            decompress, split = _decompressor(stream.head), _splitter(stream.head)
            if (decompress or split) and depth == limits.CONTAINER_DEPTH:
                raise Unreadable("too-deep", f"packed more than {depth} layers deep. Unpack it.")
            if name.lower().endswith(_PACKED_SUFFIXES):
                name = name.rpartition(".")[0]
                if not stream.head:
                    raise EOFError("it is empty")
            if decompress:
                yield from self._open(member, name, self._metered(decompress(stream)), depth + 1)
            elif split is _zip:
                with stream.seekable() as file:
                    is_workbook = _is_workbook(file)
                    file.seek(0)
                    whole = Stream(file.read, file)
                    if is_workbook:
                        yield member, name, whole
                    else:
                        yield from self._open_each(member, name, _zip(whole), depth)
            elif split:
                yield from self._open_each(member, name, split(stream), depth)
            else:
                yield member, name, stream
        except Exception as error:
            yield member, name, stream.failure or as_unreadable(error)

    def _open_each(
        self, member: str, name: str, entries: Iterator[tuple[str, "Read"]], depth: int
    ) -> Iterator[tuple[str, str, Stream | Unreadable]]:
        empty = True
        for inner, read in entries:
            if not inner.rpartition("/")[2].startswith("."):
                empty = False
                place = f"{member}/{inner}" if member else inner
                yield from self._open(place, f"{name}/{inner}", self._metered(read), depth + 1)
                self._check_budget()
        if empty:
            yield member, name, Unreadable("empty", "holds no files, or only hidden ones.")

    def _metered(self, read: Callable[[int], bytes]) -> Stream:
        def metered(size: int) -> bytes:
            data = read(size)
            self._unpacked += len(data)
            self._check_budget()
            return data

        return Stream(metered)

    def _check_budget(self) -> None:
        if self._unpacked > limits.UNPACKED_ALLOWANCE and self._file.seekable():
            self._packed = max(self._packed, self._file.tell())
            require_proportion(self._unpacked, self._packed)


Read = Callable[[int], bytes]


def _gzip(stream: Any) -> Read:
    """Any number of members, fed in small steps so that damage loses little before it."""
    from isal import isal_zlib

    frame: Any = None
    packed = b""

    def read(size: int) -> bytes:
        nonlocal frame, packed
        while True:
            packed = packed or stream.read(1 << 14)
            if frame is None:
                if not packed:
                    return b""
                if not (packed := packed.lstrip(b"\0")):  # tape padding
                    continue
                frame = isal_zlib.decompressobj(31)
            ended = not packed
            data = frame.decompress(packed, size)
            packed = frame.unconsumed_tail
            if frame.eof:
                frame, packed = None, frame.unused_data
            elif ended and not data:
                raise EOFError("the compressed data ends early")
            if data:
                return data

    return read


def _zstd(stream: Any) -> Read:
    import pyarrow

    unpacked = pyarrow.CompressedInputStream(pyarrow.PythonFile(stream, "r"), "zstd")
    return _in_steps(unpacked.read)


def _in_steps(read: Read) -> Read:
    """These readers lose all the bytes of a read that fails, so ask for few."""
    return lambda size: read(min(size, 1 << 14))


def _bzip2(stream: Any) -> Read:
    import bz2

    return bz2.BZ2File(stream).read1


def _xz(stream: Any) -> Read:
    import lzma

    return lzma.LZMAFile(stream).read1


def _decompressor(head: bytes) -> Callable[[Stream], Read] | None:
    if head.startswith(b"\x1f\x8b"):
        return _gzip
    if head.startswith(b"BZh") and head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return _bzip2
    if head.startswith(b"\xfd7zXZ\0"):
        return _xz
    if head.startswith((b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")):
        return _zstd
    return None


def _is_workbook(file: IO[bytes]) -> bool:
    """Whether a zip file is an xlsx workbook. Other office documents are refused."""
    import zipfile

    with zipfile.ZipFile(file) as archive:
        names = set(archive.namelist())
    if "xl/workbook.xml" in names:
        return True
    if "word/document.xml" in names:
        raise Unreadable("format", "a Word document is not read. Save it as plain text.")
    if {"[Content_Types].xml", "META-INF/manifest.xml"} & names:
        reason = "an office document other than xlsx is not read. Save it as xlsx, CSV or text."
        raise Unreadable("format", reason)
    return False


def _zip(stream: Stream) -> Iterator[tuple[str, Read]]:
    import zipfile

    with stream.seekable() as file, zipfile.ZipFile(file) as archive:
        for entry in archive.infolist():
            if entry.is_dir():
                continue
            try:
                if entry.flag_bits & 1:
                    raise Unreadable("format", "protected by a password. Unpack it first.")
                content: Any = archive.open(entry)
            except Exception as error:
                yield entry.filename, _failing(error)
                continue
            with content:
                yield entry.filename, content.read1


def _failing(error: Exception) -> Read:
    def read(size: int) -> bytes:
        raise error

    return read


def _tar(stream: Any) -> Iterator[tuple[str, Read]]:
    import tarfile

    class Header(tarfile.TarInfo):
        @classmethod
        def frombuf(cls, buf: Any, encoding: str, errors: str) -> Any:
            # Left alone, tarfile takes a broken or missing header for the archive's end.
            try:
                return super().frombuf(buf, encoding, errors)
            except tarfile.HeaderError as error:
                if buf == bytes(tarfile.BLOCKSIZE):
                    raise
                raise EOFError(f"tar: {error}") from error

    with tarfile.open(fileobj=stream, mode="r|", tarinfo=Header) as archive:
        while entry := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # or it grows with the archive
            if entry.isfile():
                content: Any = archive.extractfile(entry)
                yield entry.name.removeprefix("./"), _in_steps(content.read1)
    while stream.read():  # the checksum of any compression around it comes last
        pass


def _splitter(head: bytes) -> Callable[[Stream], Iterator[tuple[str, Read]]] | None:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip
    return _tar if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257] else None
