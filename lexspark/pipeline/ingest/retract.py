"""The retract stage: taking articles, a source or a range of dates out again."""

import datetime
import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import pyarrow as pa
from pyspark.sql import functions as F

from lexspark.config.file import suggestion
from lexspark.config.ingest import RetractCommand
from lexspark.errors import InputError
from lexspark.pipeline.ingest.admit import admit, split_articles
from lexspark.pipeline.ingest.removal import take_out
from lexspark.pipeline.text_rules import stored_rules
from lexspark.pipeline.upkeep.withdrawal import withdraw_releases
from lexspark.warehouse.warehouse import Warehouse

log = logging.getLogger(__name__)
_SHOWN = 5


@dataclass(frozen=True)
class Retracted:
    articles: int
    restored: int  # duplicates of those articles that now count in their place
    duplicates: int  # retracted records that were duplicates themselves
    held: list[str]  # the releases that were made from the retracted text


def retract(warehouse: Warehouse, settings: RetractCommand) -> Retracted:
    """One stage. The articles' keys are barred for good, and their other copies come in again."""
    rules = stored_rules(warehouse)
    going = _chosen(warehouse, settings)
    if settings.id:
        require_one_each(settings.id, going)
    if not len(going):
        hint = suggestion(settings.source or "", warehouse.state.sources.keys() - {settings.source})
        raise InputError(f"no article matches, so nothing was retracted.{hint}")

    asked = [settings.source, settings.from_, settings.to, settings.id]
    with warehouse.stage("retract", asked) as figures:
        removed, chunks = take_out(warehouse, going)
        warehouse.state.retractions += 1
        admission = admit(warehouse, split_articles(warehouse, rules, chunks), removed)
        if settings.id:
            _warn_of_copies(warehouse, chunks)
        held = withdraw_releases(warehouse, going)
        duplicates = len(going) - admission.removed
        result = Retracted(admission.removed, admission.restored, duplicates, held)
        figures.update(asdict(result))
    return result


def _chosen(warehouse: Warehouse, settings: RetractCommand) -> pa.Table:
    first, last = settings.from_ or datetime.date.min, settings.to or datetime.date.max
    rows = warehouse.read("articles").unionByName(warehouse.read("duplicates").drop("duplicate_of"))
    rows = rows.where(F.col("date").cast("string").between(str(first), str(last)))
    if settings.source:
        rows = rows.where(F.col("source") == F.lit(settings.source))
    if settings.id:
        rows = rows.where(F.col("id").isin(list(settings.id)))
    columns = ["key", "source", "date", *["id"] * bool(settings.id)]
    return warehouse.cluster.collect(rows.select(columns), "choosing articles")


def require_one_each(ids: Sequence[str], found: pa.Table) -> None:
    """An id may be a row number, which many articles have."""
    places = defaultdict(set)
    for row in found.to_pylist():
        places[row["id"]].add(f"{row['source']} on {row['date']}")
    for id in ids:
        if not places[id]:
            raise InputError(
                f"no article matches the id {id!r}, so nothing was retracted. "
                "The table `articles` has the ids."
            )
        if len(places[id]) > 1:
            listed = ", ".join(sorted(places[id])[:_SHOWN]) + ", ..." * (len(places[id]) > _SHOWN)
            raise InputError(
                f"several articles have the id {id!r} ({listed}), so nothing was retracted. "
                "Say which with --source, --from and --to."
            )


def _warn_of_copies(warehouse: Warehouse, chunks: Sequence[str]) -> None:
    for path in chunks:
        for row in warehouse.cluster.scratch.load_table(path, ["id", "source"]).to_pylist():
            log.warning("A copy stays, as id %(id)s of %(source)s. Retract it if it must go.", row)
