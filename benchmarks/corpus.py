"""Text for the benchmarks, as lexspark's own ingest gives it."""

import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from lexspark.archives import list_inputs
from lexspark.arrays import join_lines


def write_sentences(
    warehouse: Path,
    out: Path,
    first: datetime.date = datetime.date.min,
    last: datetime.date = datetime.date.max,
) -> int:
    """Writes a sentence a line, article by article, and returns the number of words."""
    parts = [file.path for file in list_inputs([str(warehouse / "tables" / "sentences")])]
    wanted = [("boilerplate", "=", False), ("date", ">=", first), ("date", "<=", last)]
    table = pa.concat_tables(pq.read_table(part, filters=wanted) for part in parts)
    table = table.sort_by([(name, "ascending") for name in ("date", "article", "position")])
    out.write_bytes(join_lines(table["tokens"].combine_chunks()).data)
    return int(pc.sum(pc.binary_length(table["shapes"])).as_py())
