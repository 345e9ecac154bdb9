"""The base model: estimated from the whole archive now and then, and kept in `models/`."""

import datetime
import logging
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from lexspark import files
from lexspark.config.daily import MixtureSettings
from lexspark.config.model import ModelSettings
from lexspark.lm.arpa_reader import read_arpa
from lexspark.lm.estimate import estimate
from lexspark.lm.model import Model
from lexspark.lm.prune import prune
from lexspark.lm.storage import STORAGE_VERSION, load_model, save_model
from lexspark.pipeline.texts import Span, Texts
from lexspark.store.cluster import Cluster
from lexspark.store.state import digest, read_stamped, to_json
from lexspark.store.warehouse import Warehouse
from lexspark.tasks.scratch import FolderScratch

log = logging.getLogger(__name__)

_INDEX, _GENERAL_TEXT = "base.json", "general.txt"
_GENERAL_WORDS = 200_000
# Wide enough for any later vocabulary, and it leaves most of a pruned base to longer n-grams.
_MOST_WORDS = 1_000_000
# Late articles reach the recent components; only this many make the base worth estimating anew.
_TOLERATED_GROWTH = 0.05
_BASES_KEPT = 2


@dataclass(frozen=True)
class Base:
    model: Model
    end: datetime.date  # it has seen nothing of the warehouse's after this day
    general_text: pa.Array  # held-out sentences up to that day
    figures: dict[str, Any]


def build_base(
    cluster: Cluster, texts: Texts, end: datetime.date, settings: MixtureSettings
) -> Base:
    size = _size(settings)
    if settings.base:
        log.info("Reading the base model %s", settings.base)
        # A compressed row takes about ten bytes.
        model = read_arpa(settings.base, cluster.runner_for(files.stamp(settings.base)[0] // 10))
        figures: dict[str, Any] = {"file": settings.base}
    else:
        span = Span(datetime.date.min, end, transcripts=None)
        words = texts.words(span)
        log.info("Estimating the base model from %s words", f"{words:,}")
        runner = cluster.runner_for(words)
        corpus = texts.corpus(runner, span)
        most = min(_MOST_WORDS, size // 4) if size else _MOST_WORDS
        result = estimate(runner, corpus, settings, corpus.commonest(most, settings.cutoffs()[0]))
        result.report()
        model, figures = result.model, result.figures()
    if size and size < sum(model.sizes):
        log.info("Pruning it from %s n-grams", f"{sum(model.sizes):,}")
        whole, model = model, prune(model, size=max(size, len(model.vocabulary)))
        whole.discard()
    general = texts.sample(Span(datetime.date.min, end, None, held_out=True), _GENERAL_WORDS)
    return Base(model, end, general, figures | {"ngrams": model.sizes, "to": str(end)})


def _size(settings: MixtureSettings) -> int:
    return settings.size if settings.base_size is None else settings.base_size


class BaseStore:
    """The stored bases that were made with given settings."""

    def __init__(self, warehouse: Warehouse, settings: MixtureSettings, *more: Any) -> None:
        self._warehouse, self._settings = warehouse, settings
        self._folder = warehouse.path("models")
        source = files.stamp(settings.base) if settings.base else settings.values(ModelSettings)
        retractions = warehouse.state.tables.get("retractions")
        self._key = digest(
            STORAGE_VERSION, settings.base, source, _size(settings), retractions, more
        )

    def find(self, day: datetime.date, before: datetime.date) -> tuple[str, Base] | None:
        """The newest base that serves `day`, and that ends before the day `before`."""
        for folder, index in sorted(self._stored(), key=lambda each: each[1]["end"], reverse=True):
            end = datetime.date.fromisoformat(index["end"])
            if (
                index["key"] == self._key
                and end < before
                and (self._settings.base or (day - end).days <= self._settings.base_max_age)
                and abs(self._words_until(end) - index["words"])
                <= _TOLERATED_GROWTH * index["words"]
            ):
                runner = self._warehouse.cluster.runner_for(sum(index["figures"]["ngrams"]))
                general = pa.array(files.text_lines(files.join(folder, _GENERAL_TEXT)), pa.string())
                model = load_model(runner, folder, index["model"])
                return folder, Base(model, end, general, index["figures"])
        return None

    def save(self, base: Base, extras: dict[str, bytes]) -> None:
        """The index is written last; a folder without one is debris."""
        stored = sorted(self._stored(), key=lambda each: each[1]["serial"])
        replaced = [
            each
            for each in stored
            if (each[1]["key"], each[1]["end"]) == (self._key, str(base.end))
        ]
        kept = [each[0] for each in stored if each not in replaced][1 - _BASES_KEPT :]
        for name in files.names_in(self._folder):
            folder = files.join(self._folder, name)
            if name.startswith("lexspark-") and folder not in kept:
                files.remove_file(files.join(folder, _INDEX))
                files.remove_folder(folder)
        place = FolderScratch.create(self._folder)
        general = "".join(f"{line}\n" for line in base.general_text.to_pylist()).encode()
        for name, content in (extras | {_GENERAL_TEXT: general}).items():
            files.write_bytes(files.join(place.folder, name), content)
        index = {
            "format_version": 1,
            "key": self._key,
            "serial": stored[-1][1]["serial"] + 1 if stored else 0,
            "end": base.end,
            "words": self._words_until(base.end),
            "figures": base.figures,
            "model": save_model(base.model, place),
        }
        files.write_bytes(files.join(place.folder, _INDEX), to_json(index))

    def _stored(self) -> list[tuple[str, dict[str, Any]]]:
        folders = [files.join(self._folder, name) for name in files.names_in(self._folder)]
        indexes = {folder: files.join(folder, _INDEX) for folder in folders}
        return [(f, read_stamped(path, 1)) for f, path in indexes.items() if files.exists(path)]

    def _words_until(self, end: datetime.date) -> int:
        return sum(each[1] for day, each in self._warehouse.state.days.items() if day <= str(end))
