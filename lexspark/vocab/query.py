"""The one aggregation over `word_counts` that every strategy works from."""

import math
from collections.abc import Collection

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from lexspark.vocab.history import FADED, SCALES, SUMS, UNIT

_FORGOTTEN = 30  # after so many time scales, a use rounds to nothing


def summarise(
    counts: DataFrame, older: int, fixed_until: int, transcripts: Collection[str]
) -> DataFrame:
    """A row per word for all days up to `older`, and one per word and day after it."""
    rows = counts.withColumn("day", F.expr("unix_date(date)")).select(
        "word",
        "day",
        "count",
        "acronym",
        F.expr(f"greatest(day, {older})").alias("period"),
        F.when(F.col("source").isin(list(transcripts)), F.col("count"))
        .otherwise(0)
        .alias("spoken"),
        F.expr(f"if(day <= {fixed_until}, count, 0)").alias("fixed"),
        F.expr("2 * (capitalized + acronym) - (count - initial)").alias("named"),
        *(F.expr(_faded(s, older)).alias(name) for s, name in zip(SCALES, FADED, strict=True)),
    )
    sums = [F.sum(name).alias(name) for name in (*SUMS, *FADED) if name != "days"]
    # Distinct days as bits, 64 days to a row: count(DISTINCT) would shuffle the whole table.
    blocks = rows.groupBy("word", "period", F.expr("shiftright(day, 6)").alias("block")).agg(
        *sums,
        F.min("day").alias("first"),
        F.max("day").alias("last"),
        F.expr("bit_or(shiftleft(1L, day & 63))").alias("bits"),
    )
    return blocks.groupBy("word", "period").agg(
        *sums,
        F.min("first").alias("first"),
        F.max("last").alias("last"),
        F.expr("sum(bit_count(bits))").alias("days"),
    )


def _faded(scale: float, older: int) -> str:
    if math.isinf(scale):
        return f"bigint(sqrt(count) * {UNIT})"
    age = f"greatest({older} - day, 0)"
    faded = f"bigint(sqrt(count) * {UNIT} * exp(-{age} / {scale}))"
    return f"if({age} < {_FORGOTTEN * scale}, {faded}, 0)"
