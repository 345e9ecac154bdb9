"""Committing data files to a plain Delta table, and clearing old ones out, with no JVM.

Delta on Spark needs ten seconds for its first write. delta-rs would need its own credentials for
each store. `Snapshot.is_plain` says whether a table asks no more of a writer than is done here.
"""

import json
import re
import time
import uuid
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq

from lexspark.errors import LexsparkError
from lexspark.storage import files
from lexspark.storage.delta_log import LOG, DataFile, Snapshot, reconcile

_CHECKPOINT_INTERVAL = 10  # as Delta's own
# Hadoop leaves a checksum beside each file on a disk.
_DATA_FILE = re.compile(r"\.?(?P<name>part-.*\.parquet)(\.crc)?|\.[\da-f]{32}\.part")
_TEXT, _LONG, _INT, _FLAG = pa.string(), pa.int64(), pa.int32(), pa.bool_()
_MAP = pa.map_(_TEXT, _TEXT)
_FILE = {"path": _TEXT, "partitionValues": _MAP, "size": _LONG, "dataChange": _FLAG}
_CHECKPOINT = pa.schema(
    (name, pa.struct(fields))
    for name, fields in {
        "txn": {"appId": _TEXT, "version": _LONG, "lastUpdated": _LONG},
        "add": _FILE | {"modificationTime": _LONG, "stats": _TEXT, "tags": _MAP},
        "remove": _FILE | {"deletionTimestamp": _LONG, "extendedFileMetadata": _FLAG},
        "metaData": {
            **dict.fromkeys(("id", "name", "description", "schemaString"), _TEXT),
            "format": pa.struct({"provider": _TEXT, "options": _MAP}),
            "partitionColumns": pa.list_(_TEXT),
            "configuration": _MAP,
            "createdTime": _LONG,
        },
        "protocol": {"minReaderVersion": _INT, "minWriterVersion": _INT},
    }.items()
)
_TYPE_NAMES = {_TEXT: "string", _LONG: "long", _INT: "integer", _FLAG: "boolean"}
_TYPE_NAMES |= {pa.date32(): "date", pa.float64(): "double"}


def create_table(
    table: str, schema: pa.Schema, properties: Mapping[str, str], added: Sequence[DataFile]
) -> None:
    fields = [
        {"name": field.name, "type": _delta_type(field.type), "nullable": True, "metadata": {}}
        for field in schema
    ]
    metadata = {
        "id": str(uuid.uuid4()),
        "format": {"provider": "parquet", "options": {}},
        "schemaString": json.dumps({"type": "struct", "fields": fields}),
        "partitionColumns": [],
        "configuration": dict(properties),
        "createdTime": _now(),
    }
    protocol = {"minReaderVersion": 1, "minWriterVersion": 2}
    _write(table, 0, [{"protocol": protocol}, {"metaData": metadata}, *_adds(added)])


def commit(
    table: str, newest: Snapshot, added: Sequence[DataFile], removed: Sequence[DataFile] = ()
) -> None:
    """The next version. It fails if another writer has made that one."""
    removal = {"deletionTimestamp": _now(), "extendedFileMetadata": True}
    removes = [{"remove": _action(file) | removal} for file in removed]
    _write(table, version := newest.version + 1, [*removes, *_adds(added)])
    if version % _CHECKPOINT_INTERVAL == 0:
        _checkpoint(table, version)


def vacuum(table: str, newest: int, keep_days: int) -> None:
    """Removes the data files that no version of the last days has, and a killed writer's drafts."""
    since = _now() - keep_days * 86_400_000
    needed = {
        unquote(file["path"]).rpartition("/")[2]
        for action in reconcile(table, newest)
        for kind, file in action.items()
        if kind == "add" or (kind == "remove" and (file.get("deletionTimestamp") or 0) > since)
    }
    files.remove_files(
        [
            entry.path
            for entry in files.entries(table)
            if (found := _DATA_FILE.fullmatch(entry.name))
            and found["name"] not in needed
            and entry.modified // 1_000_000 <= since
        ]
    )


def _adds(added: Sequence[DataFile]) -> list[dict[str, Any]]:
    return [
        {"add": _action(file) | {"modificationTime": _now(), "stats": file.stats}} for file in added
    ]


def _action(file: DataFile) -> dict[str, Any]:
    return {"path": file.logged, "partitionValues": {}, "size": file.size, "dataChange": True}


def _write(table: str, version: int, actions: Sequence[Mapping[str, Any]]) -> None:
    appends = not any("remove" in action for action in actions)
    info = {
        "timestamp": _now(),
        "operation": "WRITE",
        "operationParameters": {"mode": "Append" if appends else "Overwrite"},
        "isBlindAppend": appends,
        "engineInfo": "lexspark",
        "txnId": str(uuid.uuid4()),
    }
    content = "".join(json.dumps(action) + "\n" for action in [{"commitInfo": info}, *actions])
    if not files.write_new(files.join(table, LOG, f"{version:020}.json"), content.encode()):
        raise LexsparkError(
            f"{table}: another program wrote version {version} while this run was at work on it. "
            "Run again when that program has finished."
        )


def _checkpoint(table: str, version: int) -> None:
    """A removed file is named for as long as it exists, or VACUUM would take it too early."""
    existing = set(files.names_in(table))
    actions = [
        action
        for action in reconcile(table, version)
        if "remove" not in action or (path := action["remove"]["path"]) in existing or "/" in path
    ]
    for action in actions:
        if file := action.get("add") or action.get("remove"):
            file["dataChange"] = False
    pq.write_table(pa.Table.from_pylist(actions, _CHECKPOINT), content := pa.BufferOutputStream())
    path = files.join(table, LOG, f"{version:020}.checkpoint.parquet")
    files.write_new(path, content.getvalue().to_pybytes())


def _delta_type(kind: pa.DataType) -> Any:
    if pa.types.is_list(kind):
        return {"type": "array", "elementType": _delta_type(kind.value_type), "containsNull": True}
    return _TYPE_NAMES[kind]


def _now() -> int:
    return time.time_ns() // 1_000_000
