"""Letting articles in and out, so that `articles`, `duplicates` and `sentences` agree."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial, reduce

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from lexspark.corpus.parse import PARSED_SENTENCES, Reading, split_chunk
from lexspark.corpus.repeats import FINGERPRINT, find_duplicates, mark_boilerplate
from lexspark.store.tables import SCHEMAS
from lexspark.store.warehouse import Warehouse, in_months
from lexspark.text import TextRules

# One row per new or displaced article. `change` is 1 if it enters `articles`, -1 if it leaves.
_VERDICTS = (
    "key bigint, uid bigint, duplicate_of bigint, change int, "
    "source string, date date, tokens bigint"
)
_TALLIED = ["source", "date", "tokens"]


@dataclass
class Admission:
    added: int = 0
    displaced: int = 0  # stored articles that an earlier copy has made duplicates
    new_duplicates: int = 0
    months: set[str] = field(default_factory=set)
    sources: set[str] = field(default_factory=set)


def split_articles(warehouse: Warehouse, rules: TextRules, chunks: Sequence[str]) -> Reading:
    parsed = Reading()
    task = partial(split_chunk, warehouse.cluster.scratch, rules)
    for part in warehouse.cluster.map("normalising text", task, list(enumerate(chunks))):
        parsed.absorb(part)
    return parsed


def admit(
    warehouse: Warehouse,
    parsed: Reading,
    removed: DataFrame | None = None,
    allow_retracted: bool = False,
) -> Admission:
    """Store parsed articles. `removed` has the keys that this stage has deleted already."""
    cluster = warehouse.cluster
    incoming = cluster.read(parsed.article_files, SCHEMAS["articles"] + ", uid bigint")
    judged = _judge(warehouse, incoming, removed, allow_retracted)
    paths = cluster.export(judged, "finding duplicates")
    verdicts = cluster.read(paths, _VERDICTS)
    admission = _tally(warehouse, paths)

    entering = verdicts.where("change = 1")
    leaving = verdicts.where("change = -1")
    if admission.added:
        warehouse.append("articles", incoming.join(entering.select("uid"), "uid", "left_semi"))
    copies = []
    if admission.new_duplicates:
        copies.append(incoming.join(verdicts.where("change = 0")["uid", "duplicate_of"], "uid"))
    if admission.displaced and removed is None:
        copies.append(warehouse.read("articles").join(leaving["key", "duplicate_of"], "key"))
        warehouse.delete_matching("articles", "key", leaving)
    if copies:
        union = partial(DataFrame.unionByName, allowMissingColumns=True)
        warehouse.append("duplicates", reduce(union, copies))
    if allow_retracted:
        warehouse.delete_matching("retractions", "key", verdicts)
    if admission.months:
        _rewrite_sentences(warehouse, parsed, entering, leaving, admission)
    return admission


def _judge(
    warehouse: Warehouse, incoming: DataFrame, removed: DataFrame | None, allow_retracted: bool
) -> DataFrame:
    first_reading = F.row_number().over(Window.partitionBy("key").orderBy("uid")) == 1
    new = incoming.select("uid", "source", "tokens", *FINGERPRINT, first_reading.alias("first"))
    new = new.where("first")
    stored = articles = None
    if warehouse.has("articles"):
        articles = warehouse.read("articles")
        stored = articles.select(FINGERPRINT)
        stored = stored.unionByName(warehouse.read("duplicates").select(FINGERPRINT))
        if removed is not None:
            stored = stored.join(removed, "key", "left_anti")
        known = stored.select("key")
        if not allow_retracted:
            known = known.union(warehouse.read("retractions").select("key"))
        new = new.join(known, "key", "left_anti")
    copies = find_duplicates(new, stored, warehouse.state.stages["ingest"]["similarity"])
    verdicts = new.join(copies, "key", "left").select(
        "key",
        "uid",
        "duplicate_of",
        F.isnull("duplicate_of").cast("int").alias("change"),
        *_TALLIED,
    )
    if articles is None:
        return verdicts
    # Taking articles out can displace none: what they leave behind was compared before.
    leaving = articles.select("key", *_TALLIED).join(copies if removed is None else removed, "key")
    return verdicts.unionByName(leaving.withColumn("change", F.lit(-1)), allowMissingColumns=True)


def _tally(warehouse: Warehouse, verdict_files: Sequence[str]) -> Admission:
    admission = Admission()
    for path in verdict_files:
        table = warehouse.cluster.scratch.load_table(path, ["key", "change", *_TALLIED])
        for key, change, source, date, tokens in zip(*table.to_pydict().values(), strict=True):
            admission.added += change == 1
            admission.displaced += change == -1
            admission.new_duplicates += change == 0
            if change != -1:
                admission.sources.add(source)
            if change:
                admission.months.add(str(date)[:7])
                warehouse.state.tally(str(date), source, key, tokens, change)
    return admission


def _rewrite_sentences(
    warehouse: Warehouse,
    parsed: Reading,
    entering: DataFrame,
    leaving: DataFrame,
    admission: Admission,
) -> None:
    """Whole months are rewritten: the boilerplate cap is per month, and files stay few."""
    cluster, months = warehouse.cluster, admission.months
    labels = entering.select(
        "uid", F.col("key").alias("article"), "source", "date", F.trunc("date", "MM").alias("month")
    )
    sentences = (
        cluster.read(parsed.sentence_files, PARSED_SENTENCES).join(labels, "uid").drop("uid")
    )
    if warehouse.has("sentences"):
        staying = warehouse.read("sentences").where(in_months(months)).drop("boilerplate")
        if admission.displaced:
            staying = staying.join(leaving.select(F.col("key").alias("article")), "article", "anti")
        sentences = sentences.unionByName(staying)
    partitions = cluster.partitions_for(warehouse.state.tokens(months))
    marked = mark_boilerplate(sentences, warehouse.state.text["max_repeats"], partitions)
    warehouse.replace_months("sentences", marked, months)
