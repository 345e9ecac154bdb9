"""A Delta table's data files at one version, from its log and with no JVM."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from urllib.parse import unquote

from lexspark.errors import InputError
from lexspark.storage import files

LOG = "_delta_log"
_COMMIT = re.compile(r"(\d{20})\.json")
# A checkpoint is one file, or one of so many parts, or a V2 checkpoint named by a UUID.
_CHECKPOINT = re.compile(
    r"(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.([\da-f-]{36}))?\.(?:parquet|json)"
)
_ACTIONS = ("add", "remove", "txn", "metaData", "protocol", "sidecar")
_ANY_DAYS = ("0001-01-01", "9999-12-31")
# The first three matter only if the table really uses them, which is checked on its own.
_KNOWN_FEATURES = {
    *("deletionVectors", "columnMapping", "variantType", "variantShredding"),
    *("timestampNtz", "vacuumProtocolCheck", "typeWidening", "v2Checkpoint"),
}


class DataFile(NamedTuple):
    path: str
    size: int
    modified: int  # nanoseconds
    partition: tuple[tuple[str, str], ...]  # the columns that only the log holds
    deletion_vector: str = ""  # names the rows of the file that no longer count
    logged: str = ""  # the path as the log spells it
    stats: str = ""  # JSON

    @property
    def days(self) -> tuple[str, str]:
        """Bounds of its column `date`, as far as the log has them."""
        with suppress(ValueError, KeyError, TypeError):
            stats = json.loads(self.stats)
            return stats["minValues"]["date"], stats["maxValues"]["date"]
        return _ANY_DAYS


class Snapshot(NamedTuple):
    version: int
    files: list[DataFile]
    columns: list[tuple[str, Any]]  # name and type
    properties: dict[str, str]
    obstacles: list[str]  # what it uses, for which its files alone would be misread
    is_plain: bool  # whether a writer need only add and remove files


def read_snapshot(table: str, version: int | None = None) -> Snapshot:
    """The table at `version`, or at its newest."""
    with _reading(table):
        names = files.names_in(files.join(table, LOG))
        if version is None:
            version = max(_commits(names) | _checkpoints(names).keys(), default=0)
        return _snapshot(table, version, _reconciled(_actions(table, names, version)))


def reconcile(table: str, version: int) -> list[dict[str, Any]]:
    """The actions that hold at a version, which are what its checkpoint has."""
    with _reading(table):
        return _reconciled(_actions(table, files.names_in(files.join(table, LOG)), version))


def live_files(table: str, version: int | None = None) -> list[DataFile]:
    """The files of a table that can be read as plain Parquet."""
    if (snapshot := read_snapshot(table, version)).obstacles:
        raise InputError(
            f"{table} uses {' and '.join(snapshot.obstacles)}, so only Spark can read it. "
            "`lexspark compact` rewrites a warehouse's tables without."
        )
    return snapshot.files


def newest_version(table: str) -> int | None:
    return max(_commits(files.names_in(files.join(table, LOG))), default=None)


def commit_time(table: str, version: int) -> float:
    """In seconds since 1970; 0 if the log no longer has that commit."""
    entry = files.stat(files.join(table, LOG, f"{version:020}.json"))
    return entry.modified / 1e9 if entry else 0


def operations_on_rows(table: str, after: int, until: int) -> list[str]:
    """Of the versions between, those that did more than rearrange files or set properties."""
    found = []
    with _reading(table):
        for version in range(after + 1, until + 1):
            actions = list(_read_actions(files.join(table, LOG, f"{version:020}.json")))
            name = next(
                (a["commitInfo"].get("operation") for a in actions if "commitInfo" in a), ""
            )
            changes = filter(None, (each.get("add") or each.get("remove") for each in actions))
            # Removing column mapping rewrites every row as it was.
            if name != "REMOVE COLUMN MAPPING" and any(c.get("dataChange", True) for c in changes):
                found.append(f"{name or 'a write'} in version {version}")
    return found


@contextmanager
def _reading(table: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{table}: its Delta log is damaged ({error}). Copy it again.") from error


def _reconciled(actions: Iterator[dict[str, Any]]) -> list[dict[str, Any]]:
    """The last word on each file, on each application, on the protocol and on the metadata."""
    last: dict[tuple[str, ...], dict[str, Any]] = {}
    for action in actions:
        for kind, body in action.items():
            if body and kind in ("add", "remove"):
                last["file", unquote(body["path"]), _deletion_vector(body)] = {kind: body}
            elif body and kind in ("txn", "metaData", "protocol"):
                last[kind, body.get("appId", "")] = {kind: body}
    return list(last.values())


def _snapshot(table: str, version: int, actions: list[dict[str, Any]]) -> Snapshot:
    by_kind = {kind: body for action in actions for kind, body in action.items()}
    protocol, metadata = by_kind.get("protocol", {}), by_kind.get("metaData", {})
    data = sorted(_data_file(table, action["add"]) for action in actions if "add" in action)
    fields = json.loads(metadata.get("schemaString", "{}")).get("fields", ())
    columns = [(field["name"], field["type"]) for field in fields]
    properties = dict(metadata.get("configuration") or {})
    features = {name.removesuffix("-preview") for name in protocol.get("readerFeatures") or ()}
    used = {
        "column mapping": properties.get("delta.columnMapping.mode", "none") != "none",
        "deletion vectors": any(file.deletion_vector for file in data),
        "variant columns": any('"variant"' in json.dumps(kind) for _, kind in columns),
        "a newer protocol": protocol.get("minReaderVersion", 1) > 3,
    }
    obstacles = [name for name in used if used[name]] + sorted(features - _KNOWN_FEATURES)
    is_plain = (
        protocol.get("minWriterVersion") in (1, 2)
        and not metadata.get("partitionColumns")
        and all(
            f.get("nullable") and "delta.invariants" not in f.get("metadata", ()) for f in fields
        )
    )
    return Snapshot(version, data, columns, properties, obstacles, is_plain)


def _deletion_vector(action: dict[str, Any]) -> str:
    vector = action.get("deletionVector")
    return f"{vector.get('pathOrInlineDv')}@{vector.get('offset')}" if vector else ""


def _actions(table: str, names: list[str], version: int) -> Iterator[dict[str, Any]]:
    log, checkpoints = files.join(table, LOG), _checkpoints(names)
    start = max((each for each in checkpoints if each <= version), default=-1)
    commits = range(start + 1, version + 1)
    if not _commits(names).issuperset(commits):
        raise ValueError(f"a version is missing, up to {version}")
    for part in checkpoints.get(start, ()):
        for action in _read_actions(files.join(log, part)):
            if sidecar := action.get("sidecar"):
                name = unquote(sidecar["path"]).rpartition("/")[2]
                yield from _read_actions(files.join(log, "_sidecars", name))
            else:
                yield action
    for commit in commits:
        yield from _read_actions(files.join(log, f"{commit:020}.json"))


def _read_actions(path: str) -> Iterator[dict[str, Any]]:
    if path.endswith(".json"):
        yield from map(json.loads, filter(bytes.strip, files.read_bytes(path).splitlines()))
        return
    import pyarrow.parquet as pq

    with files.open_read(path) as raw:
        checkpoint = pq.ParquetFile(raw)
        columns = [name for name in _ACTIONS if name in checkpoint.schema_arrow.names]
        for batch in checkpoint.iter_batches(columns=columns, use_threads=False):
            yield from batch.to_pylist()


def _commits(names: list[str]) -> set[int]:
    return {int(found[1]) for name in names if (found := _COMMIT.fullmatch(name))}


def _checkpoints(names: list[str]) -> dict[int, list[str]]:
    """By version, the files of a checkpoint that has all its parts."""
    groups: dict[tuple[int, int, str], list[str]] = {}
    for name in names:
        if found := _CHECKPOINT.fullmatch(name):
            groups.setdefault((int(found[1]), int(found[2] or 1), found[3]), []).append(name)
    return {version: parts for (version, count, _), parts in groups.items() if len(parts) == count}


def _data_file(table: str, add: dict[str, Any]) -> DataFile:
    path = unquote(add["path"])
    elsewhere = re.match(r"\w+:/|/", path)  # a shallow clone points at another table's files
    path = files.absolute(path) if elsewhere else files.join(table, path)
    values = dict(add.get("partitionValues") or {})
    partition = tuple((name, value or "") for name, value in sorted(values.items()))
    modified = add["modificationTime"] * 1_000_000
    logged = add["path"], add.get("stats") or ""
    return DataFile(path, add["size"], modified, partition, _deletion_vector(add), *logged)
