"""The tag stage: `tags` for a sample of the sentences, in the months that have changed."""

import itertools
import logging
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING

import pyarrow as pa

from lexspark.config.tagging import TaggerSettings
from lexspark.corpus.tagging.sample import day_shares
from lexspark.corpus.tagging.tags import NO_FEATURES, UNIVERSAL_TAGS
from lexspark.corpus.tagging.tasks import SAMPLED, UNTAGGED, prepare_part, tag_part
from lexspark.engine.scratch import FolderScratch
from lexspark.pipeline.tagging.sampling import export_sample
from lexspark.pipeline.tagging.taggers import (
    NoTagger,
    TaggerChoice,
    choose,
    load_perceptron,
    request_jars,
)
from lexspark.pipeline.text_rules import stored_rules
from lexspark.storage.delta_log import DataFile
from lexspark.warehouse.data_files import Destination
from lexspark.warehouse.state import State, digest
from lexspark.warehouse.warehouse import Warehouse
from lexspark.warehouse.writing import Rows

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

log = logging.getLogger(__name__)


@dataclass
class Tagged:
    tagger: str | None = None
    months: int = 0
    # Tagged by this run; the rest of those months' sample was tagged before.
    sentences: int = 0
    words: int = 0
    # With no tagger: what is missing, why, and the command that supplies it.
    left_out: str | None = None


def tag(warehouse: Warehouse, settings: TaggerSettings) -> Tagged:
    """Where an earlier stage starts Spark, call `taggers.request_jars` before that stage."""
    lang, state = stored_rules(warehouse).lang, warehouse.state
    request_jars(warehouse, settings)
    choice = choose(warehouse, settings, lang)
    if isinstance(choice, NoTagger):
        _drop_stale_months(warehouse)
        return Tagged(
            left_out=f"Parts of speech are left out, as {choice.reason}. "
            f"`{choice.command}` supplies them."
        )
    shares = day_shares({day: each[1] for day, each in state.days.items()}, settings.tag_words)
    done = state.stages.get("tag", {})
    same_tagger = done.get("tagger") == asdict(choice)
    before, now = done.get("months", {}), _stamps(state, shares)
    months = sorted(m for m in {*now, *before} if not same_tagger or now.get(m) != before.get(m))
    result = Tagged(str(choice), len(months))
    if not months:
        return result
    log.info("Tagging parts of speech (%s)", choice)
    with warehouse.stage("tag", [asdict(choice), settings.tag_words]) as figures:
        shares = {day: share for day, share in shares.items() if day[:7] in months}
        parts = export_sample(warehouse, months, shares, reuse=same_tagger)
        rows = _tag_parts(warehouse, choice, lang, parts, result)
        warehouse.replace_months("tags", rows, months)
        state.stages["tag"] = {"tagger": asdict(choice), "months": now}
        figures.update(asdict(result))
    return result


def _stamps(state: State, shares: dict[str, float]) -> dict[str, list[str]]:
    """Per month, one hash of its articles and one of how they are sampled."""
    revisions = state.revisions()
    return {
        month: [revisions[month], digest([shares[day] for day in days], state.transcript_sources)]
        for month, days in itertools.groupby(sorted(shares), lambda day: day[:7])
    }


def _drop_stale_months(warehouse: Warehouse) -> None:
    """With no tagger, retracted sentences must still leave the table."""
    done = warehouse.state.stages.get("tag", {}).get("months", {})
    revisions = warehouse.state.revisions()
    if months := [
        month for month, (revision, _) in done.items() if revisions.get(month) != revision
    ]:
        with warehouse.stage("tag") as figures:
            warehouse.replace_months("tags", [], months)
            for month in months:
                del done[month]
            figures["months_dropped"] = len(months)


def _tag_parts(
    warehouse: Warehouse, choice: TaggerChoice, lang: str, parts: list[str], result: Tagged
) -> Rows:
    """Rows of `tags`. `result` counts the sentences that had none."""
    cluster = warehouse.cluster
    bundled = choice.kind == "bundled"
    task = partial(tag_part, choice.name) if bundled else prepare_part
    made = cluster.python_runner(len(parts)).map("tagging", partial(task, cluster.scratch), parts)
    result.sentences = sum(part.sentences for part in made if part)
    result.words = sum(part.words for part in made if part)
    if bundled or not any(made):
        pairs = [(old, new and new.path) for old, new in zip(parts, made, strict=True)]
        store = partial(_store, warehouse.destination("tags"))
        written = cluster.runner_for(result.words).map("writing tags", store, pairs)
        return [file for each in written for file in each]
    untagged = cluster.read([part.path for part in made if part], UNTAGGED)
    kept = cluster.read(parts, SAMPLED).where("tags IS NOT NULL").drop("shapes")
    tagged = _by_spark_nlp(load_perceptron(warehouse, choice, lang), untagged)
    return tagged.unionByName(kept).coalesce(len(parts))


def _store(destination: Destination, part: tuple[str, str | None]) -> list[DataFile]:
    """A file of the sample, and that of its newly tagged sentences."""
    rows = pa.concat_tables(
        map(FolderScratch.load_table, filter(None, part)), promote_options="default"
    )
    return destination.write(rows.filter(rows["tags"].is_valid()))


def _by_spark_nlp(model: object, sentences: "DataFrame") -> "DataFrame":
    from pyspark.sql import functions as F

    from lexspark.corpus.tagging import spark_nlp

    # Models that were trained on raw CoNLL-U give "_" for a contraction.
    tags = F.transform("tags", lambda t: F.when(t.isin(sorted(UNIVERSAL_TAGS)), t).otherwise("X"))
    features = F.array_repeat(F.lit(NO_FEATURES), F.size("tags"))
    return spark_nlp.with_tags(model, sentences).withColumns(
        {"tags": F.array_join(tags, " "), "features": F.array_join(features, " ")}
    )
