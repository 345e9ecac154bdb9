"""HDFS, through hdfs-native, which needs no JVM. It is set up by Hadoop's own site files."""

import io
import json
import os
import posixpath
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, ClassVar, cast
from xml.etree import ElementTree

from lexspark.errors import InputError
from lexspark.storage.stores.remote import Changed, Fault, RemoteStore, Versioned, open_by_ranges
from lexspark.storage.stores.store import Entry

_FROM_DRIVER = "LEXSPARK_HDFS_SETTINGS"
_CLIENT_SETTING = re.compile(
    r"fs\.(defaultFS|permissions\.umask-mode)"
    r"|hadoop\.(security\.(authentication|key\.provider\.path)|rpc\.protection)"
    r"|dfs\.(nameservices|ha\.namenodes\.|client\.|data\.transfer\.protection"
    r"|namenode\.(rpc-address|kerberos\.principal))"
)
_SYMPTOMS = {
    "AccessControlException|Permission denied|SASL|GSSAPI|Kerberos": Fault.DENIED,
    "FileAlreadyExistsException": Fault.CHANGED,
    "FileNotFoundException": Fault.ABSENT,
    "(?i)Connection|lookup address|timed out|unreachable|Standby|SafeMode": Fault.UNREACHABLE,
}
# With the client's own, a wrong address takes nine minutes to fail.
_RETRIES = {
    "dfs.client.failover.max.attempts": "10",
    "dfs.client.failover.sleep.max.millis": "10000",
}
_CURRENT = ".current"


class Hdfs(RemoteStore):
    schemes = ("hdfs",)
    title, extra, renames = "HDFS", "hdfs", True
    remedies: ClassVar = {
        Fault.DENIED: "Let this user read and write there, and check HADOOP_USER_NAME or the "
        "Kerberos ticket.",
        Fault.UNREACHABLE: "Check the NameNode's address and HADOOP_CONF_DIR, then run again: "
        "finished stages are kept.",
    }

    def absolute(self, path: str) -> str:
        namenode, inner = _split(path)
        if not namenode:
            default = _settings().get("fs.defaultFS", "")
            if not (default.startswith("hdfs://") and (namenode := _split(default)[0])):
                raise InputError(
                    f"{path} names no NameNode, and neither does fs.defaultFS. Write "
                    "hdfs://HOST:PORT/path, or set HADOOP_CONF_DIR to the folder of core-site.xml."
                )
        return f"hdfs://{namenode}{posixpath.normpath(inner)}".rstrip("/")

    def diagnose(self, error: Exception) -> Fault:
        if isinstance(error, FileNotFoundError):
            return Fault.ABSENT
        if isinstance(error, FileExistsError):
            return Fault.CHANGED
        if isinstance(error, PermissionError):
            return Fault.DENIED
        said = str(error).partition("\n")[0]
        found = (fault for symptom, fault in _SYMPTOMS.items() if re.search(symptom, said))
        return next(found, Fault.UNREACHABLE if isinstance(error, OSError) else Fault.OTHER)

    @contextmanager
    def _at(self, path: str) -> Iterator[tuple[Any, str]]:
        """The client, and the path as it takes it."""
        namenode, inner = _split(path)
        with self.asking(path):
            yield _client(namenode, json.dumps(_settings()), _user()), inner

    def stat(self, path: str) -> Entry | None:
        with suppress(FileNotFoundError), self._at(path) as (client, inner):
            return _entry(path, client.get_file_info(inner))
        return None

    def entries(self, folder: str, recursive: bool) -> list[Entry]:
        with suppress(FileNotFoundError), self._at(folder) as (client, inner):
            root, found = f"hdfs://{_split(folder)[0]}", client.list_status(inner, recursive)
            return [_entry(root + each.path, each) for each in found if each.path != inner]
        return []

    def open(self, path: str) -> BinaryIO:
        if (found := self.stat(path)) and found.is_folder:
            raise IsADirectoryError(21, "Is a folder", path)
        with self._at(path) as (client, inner):
            file = client.read(inner)

        def fetch(offset: int, size: int) -> bytes:
            with self.asking(path):
                return bytes(file.read_range(offset, size))

        return open_by_ranges(path, len(file), fetch)

    def read_range(self, path: str, offset: int, size: int) -> bytes:
        with self._at(path) as (client, inner):
            file = client.read(inner)
            size = min(size, len(file) - offset)
            return bytes(file.read_range(offset, size)) if size > 0 else b""

    @contextmanager
    def create(self, path: str) -> Iterator[BinaryIO]:
        self._require_no_folder(path)
        draft = f"{path.rpartition('/')[0]}/.{uuid.uuid4().hex}.part"
        with self._at(path) as (client, inner):
            from hdfs_native import WriteOptions

            file = client.create(_split(draft)[1], WriteOptions(permission=0o666 & ~_umask()))
        try:
            yield cast(BinaryIO, _Writer(self, path, file.inner))
            with self.asking(path):
                file.close()
                client.rename(_split(draft)[1], inner, overwrite=True)
        except BaseException:
            with suppress(Exception):  # the first failure is the one to report
                self.remove_files([draft])
            raise

    def write_new(self, path: str, content: bytes) -> bool:
        draft = f"{path.rpartition('/')[0]}/.{uuid.uuid4().hex}.part"
        with self.create(draft) as stream:
            stream.write(content)
        try:
            self.rename(draft, path)
        except (Changed, FileNotFoundError):
            self.remove_files([draft])
            return False
        return True

    def require_writable(self, path: str) -> None:
        self._require_no_folder(path)
        super().require_writable(path)

    def _require_no_folder(self, path: str) -> None:
        if (found := self.stat(path)) and found.is_folder:
            raise InputError(f"{path} is a folder. Name a file to write.")

    def remove_files(self, paths: Sequence[str]) -> None:
        for path in paths:
            with self._at(path) as (client, inner):
                client.delete(inner)

    def remove_folder(self, folder: str) -> None:
        with self._at(folder) as (client, inner):
            client.delete(inner, recursive=True)

    def make_folder(self, folder: str) -> None:
        with self._at(folder) as (client, inner):
            client.mkdirs(inner, 0o777 & ~_umask(), create_parent=True)

    def rename(self, source: str, target: str) -> None:
        with self._at(source) as (client, inner):
            client.rename(inner, _split(target)[1])

    # HDFS has no conditional write, but a rename fails if its source is gone or its target is
    # there. So a versioned file is a folder, with a file for each version and one marker whose
    # name says which is current. To swap is to rename the marker.

    def read_versioned(self, path: str) -> Versioned | None:
        found = {entry.name: entry for entry in self.entries(path + ".d", recursive=False)}
        for name, entry in found.items():
            if name + _CURRENT in found:
                with suppress(FileNotFoundError):
                    return Versioned(self.read_range(entry.path, 0, 1 << 16), name, entry.modified)
        return None

    def write_if(self, path: str, content: bytes, version: str | None) -> str | None:
        folder, new = path + ".d", uuid.uuid4().hex
        draft = f"{path.rpartition('/')[0]}/.{new}.part"
        try:
            with self.create(f"{draft}/{new}") as stream:
                stream.write(content)
            if version is None:
                with self.create(f"{draft}/{new}{_CURRENT}"):
                    pass
                self.rename(draft, folder)
            else:
                self.rename(f"{draft}/{new}", f"{folder}/{new}")
                self._swap(folder, version, new)
        except (Changed, FileNotFoundError):
            return None
        finally:
            self.remove_folder(draft)
        return new

    def _swap(self, folder: str, old: str, new: str) -> None:
        try:
            self.rename(f"{folder}/{old}{_CURRENT}", f"{folder}/{new}{_CURRENT}")
        except FileNotFoundError:
            if not self.stat(f"{folder}/{new}{_CURRENT}"):  # else only the answer was lost
                self.remove_files([f"{folder}/{new}"])
                raise
        self.remove_files([f"{folder}/{old}"])

    def remove_versioned(self, path: str) -> None:
        self.remove_folder(path + ".d")

    def environment(self) -> dict[str, str]:
        """The settings themselves, as a task may have no site files, or others."""
        found = {"HADOOP_USER_NAME": user} if (user := _user()) else {}
        with suppress(InputError):  # a path on HDFS would have met it already
            found |= {_FROM_DRIVER: json.dumps(settings)} if (settings := _settings()) else {}
        return found


class _Writer(io.RawIOBase):
    def __init__(self, store: Hdfs, path: str, file: Any) -> None:
        self._store, self._path, self._file, self._written = store, path, file, 0

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._written

    def write(self, data: Any) -> int:
        content = bytes(memoryview(data))
        with self._store.asking(self._path):
            self._file.write(content)
        self._written += len(content)
        return len(content)


def _split(path: str) -> tuple[str, str]:
    """The NameNode, which may be empty, and the path on it."""
    namenode, rest = "", path.partition(":")[2]
    if rest.startswith("//"):
        namenode, _, rest = rest[2:].partition("/")
    return namenode, "/" + rest.lstrip("/")


def _entry(path: str, status: Any) -> Entry:
    return Entry(path, status.isdir, status.length, status.modification_time * 1_000_000)


@cache
def _client(namenode: str, settings: str, user: str | None) -> Any:
    from hdfs_native import Client

    if user:
        os.environ["HADOOP_USER_NAME"] = user  # the client can be told in no other way
    known = _RETRIES | json.loads(settings)
    if ":" not in namenode and f"dfs.ha.namenodes.{namenode}" not in known:
        namenode = known.get(f"dfs.namenode.rpc-address.{namenode}", f"{namenode}:8020")
    return Client(f"hdfs://{namenode}", known)


def _user() -> str | None:
    """A container of YARN may run as `yarn`, while Spark acts as the user who submitted it."""
    return os.environ.get("HADOOP_USER_NAME") or os.environ.get("SPARK_USER")


def _umask() -> int:
    mode = _settings().get("fs.permissions.umask-mode", "")
    return int(mode, 8) if re.fullmatch("[0-7]+", mode) else 0o022


def _settings() -> dict[str, str]:
    if sent := os.environ.get(_FROM_DRIVER):
        return dict(json.loads(sent))
    home = os.environ.get("HADOOP_HOME")
    folders = (
        "__spark_conf__/__hadoop_conf__",  # what Spark ships to a container of YARN
        os.environ.get("HADOOP_CONF_DIR"),
        os.environ.get("YARN_CONF_DIR"),
        home and f"{home}/etc/hadoop",
        "/etc/hadoop/conf",
    )
    for folder in filter(None, folders):
        if os.access(f"{folder}/core-site.xml", os.R_OK):
            return _site_settings(Path(folder).absolute())
    return {}


@cache
def _site_settings(folder: Path) -> dict[str, str]:
    settings = {}
    for path in (folder / "core-site.xml", folder / "hdfs-site.xml"):
        try:
            properties = ElementTree.parse(path).findall("property")
        except (FileNotFoundError, PermissionError):
            continue
        except ElementTree.ParseError as error:
            raise InputError(f"{path}: {error}. Correct it.") from error
        for each in properties:
            if _CLIENT_SETTING.match(name := each.findtext("name", "").strip()):
                settings[name] = each.findtext("value", "").strip()
    return settings
