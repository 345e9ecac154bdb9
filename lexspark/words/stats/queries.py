"""The statistics that are sums over a whole table, as Spark queries."""

import datetime
from typing import TYPE_CHECKING

from lexspark.words.stats.locality import BANDS, LONGEST_LIFE

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_DAY = ("source", "date", "month")
_LONGEST_POS_NGRAM = 3


def pos_counts(tags: "DataFrame") -> "DataFrame":
    pairs = "inline(arrays_zip(split(tokens, ' '), split(tags, ' '))) AS (word, tag)"
    return tags.selectExpr(*_DAY, pairs).groupBy(*_DAY, "word", "tag").count()


def pos_ngrams(tags: "DataFrame") -> "DataFrame":
    """Within sentences."""
    return (
        tags.selectExpr(*_DAY, "split(tags, ' ') AS line")
        .selectExpr("*", f"explode(sequence(1, least(size(line), {_LONGEST_POS_NGRAM}))) AS n")
        .selectExpr(
            *_DAY,
            "n",
            "explode(transform(sequence(1, size(line) - n + 1), "
            "start -> array_join(slice(line, start, n), ' '))) AS tags",
        )
        .groupBy(*_DAY, "n", "tags")
        .count()
    )


def class_counts(counts: "DataFrame") -> "DataFrame":
    """From `pos_counts`, tokens and types by source and tag. A null source is all together.

    A word is a type of each class that it was seen in.
    """
    return (
        counts.selectExpr("explode(array(source, NULL)) AS source", "tag", "word", "count")
        .groupBy("source", "tag", "word")
        .sum("count")
        .selectExpr("source", "tag", "`sum(count)` AS tokens", "1 AS types")
        .groupBy("source", "tag")
        .sum("tokens", "types")
        .toDF("source", "tag", "tokens", "types")
    )


def word_locality(counts: "DataFrame", partitions: int | None = None) -> "DataFrame":
    """From `word_counts`, in one shuffle."""
    from pyspark.sql import functions as F

    # Along a run of days, the date and the day's rank rise together.
    run = "unix_date(date) - dense_rank() OVER (PARTITION BY word ORDER BY date) AS run"
    by_word = counts.repartition(partitions, "word") if partitions else counts
    runs = (
        by_word.selectExpr("word", "date", "count", run)
        .groupBy("word", "run")
        .agg(
            F.sum("count").alias("count"), F.min("date").alias("start"), F.max("date").alias("stop")
        )
        .withColumn("length", F.datediff("stop", "start") + 1)
    )
    return runs.groupBy("word").agg(
        F.sum("count").alias("count"),
        F.min("start").alias("first_day"),
        F.max("stop").alias("last_day"),
        F.sum("length").alias("days"),
        F.max("length").cast("bigint").alias("longest_run"),
    )


def life_tally(locality: "DataFrame") -> "DataFrame":
    """The arguments of `locality_curve`, with the words that it cannot tell apart in one row."""
    return (
        locality.selectExpr(
            f"least(count, {BANDS[-1]}) AS counts",
            f"least(datediff(last_day, first_day) + 1, {LONGEST_LIFE + 1}) AS span",
            f"least(days, {LONGEST_LIFE + 1}) AS days",
        )
        .groupBy("counts", "span", "days")
        .count()
    )


def day_against_past(counts: "DataFrame", locality: "DataFrame", day: datetime.date) -> "DataFrame":
    """Each word of the last day, with its `count` then and in the `past`."""
    today = counts.where(f"date = DATE'{day}'").groupBy("date", "word").sum("count")
    totals = locality.where(f"last_day = DATE'{day}'").selectExpr("word", "count AS total")
    return today.join(totals, "word", "inner").selectExpr(
        "date", "word", "`sum(count)` AS count", "total - `sum(count)` AS past"
    )
