"""Which inputs an ingest must read, and the record of those that it has read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pyarrow as pa

from lexspark.config.ingest import ReadSettings
from lexspark.corpus.archives import InputFile
from lexspark.corpus.archives.tables import GivenFrame, InputTable
from lexspark.engine.scratch import FolderScratch
from lexspark.pipeline.ingest.parse import Reading
from lexspark.pipeline.ingest.tables import copy_rows, note_rows
from lexspark.storage.delta_log import DataFile
from lexspark.warehouse.data_files import WORK_PER_ARTICLE, Destination, read_rows
from lexspark.warehouse.tables import columns
from lexspark.warehouse.warehouse import Warehouse

_REJECT_FILES = 10  # to a task


@dataclass
class Unread:
    inputs: list[InputFile] = field(default_factory=list)  # new or changed files and tables
    parts: list[InputFile] = field(default_factory=list)  # those files, and the tables' new rows
    known: list[str] = field(default_factory=list)  # the paths of inputs that were read before
    anew: list[str] = field(default_factory=list)  # of those, the ones read from their start
    earlier_faults: Counter[str] = field(default_factory=Counter)  # of the others


def tells_changes(file: InputFile) -> bool:
    """Whether the same size and time mean the same content."""
    return bool(file.modified) or not isinstance(file, InputTable)


def find_unread(
    warehouse: Warehouse,
    listing: Sequence[InputFile],
    settings: ReadSettings,
    how: str,
    reread: bool,
) -> Unread:
    """`how` is the hash of the settings. Spark starts only for a table that may have changed."""
    tables = map(FolderScratch.load_table, warehouse.data_files("files"))
    rows = {row["path"]: row for table in tables for row in table.to_pylist()}
    unread = Unread()
    for file in listing:
        row = rows.get(file.path)
        # A new flag may cure its faults.
        stands = bool(row and not reread and (not row["faults"] or row["settings"] == how))
        if row and stands and _is_same(file, row):
            continue
        continued = stands and isinstance(file, InputTable) and not isinstance(file, GivenFrame)
        parts = [file]
        if isinstance(file, InputTable):
            parts = copy_rows(warehouse, file, settings, only_new=continued)
        if continued and not parts and not tells_changes(file):
            continue
        unread.inputs.append(file)
        unread.parts += parts
        if row:
            unread.known.append(file.path)
            if continued:
                unread.earlier_faults[file.path] = row["faults"]
            elif not isinstance(file, GivenFrame):  # its rejects are those of other DataFrames
                unread.anew.append(file.path)
    return unread


def _is_same(file: InputFile, row: Mapping[str, Any]) -> bool:
    return tells_changes(file) and (row["size"], row["modified"]) == (file.size, file.modified)


def record_read(warehouse: Warehouse, unread: Unread, how: str, reading: Reading) -> None:
    """Bring `files`, `input_rows` and `rejects` up to date, within the stage."""
    for table, column, paths in (("files", "path", unread.known), ("rejects", "file", unread.anew)):
        if paths:
            warehouse.delete_matching(table, column, pa.array(paths))
    # A warning counts too, so that the flag which it names has the file read again.
    faults = reading.faults + Counter(each.path for each in reading.notices if each.warning)
    faults += unread.earlier_faults
    records = [
        {"path": file.path, "size": file.size, "modified": file.modified, "settings": how}
        | {"faults": faults[file.path]}
        for file in unread.inputs
    ]
    warehouse.append("files", pa.Table.from_pylist(records))
    for file in unread.inputs:
        if isinstance(file, InputTable) and not isinstance(file, GivenFrame):
            copies = [part.copy for part in unread.parts if part.path == file.path]
            note_rows(warehouse, file, copies, some_known=file.path in unread.anew)
    if reading.reject_files:
        destination, paths = warehouse.destination("rejects"), reading.reject_files
        batches = [paths[n : n + _REJECT_FILES] for n in range(0, len(paths), _REJECT_FILES)]
        runner = warehouse.cluster.runner_for(WORK_PER_ARTICLE * reading.rejected.total())
        written = runner.map("writing rejects", partial(_copy_rejects, destination), batches)
        warehouse.append("rejects", [file for each in written for file in each])


def _copy_rejects(destination: Destination, paths: Sequence[str]) -> list[DataFile]:
    return destination.write(read_rows(paths, columns("rejects")))
