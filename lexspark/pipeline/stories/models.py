"""Mixing each story's model, and leaving its ARPA file in the scratch folder."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from lexspark.adapt.stories.adaptation import StoryEvidence, Swap, components
from lexspark.config.stories import StoriesCommand
from lexspark.engine.runner import LocalRunner
from lexspark.engine.scratch import FolderScratch
from lexspark.engine.spark.cluster import Cluster
from lexspark.lm.arpa_writer import write_arpa
from lexspark.lm.mix import mix
from lexspark.lm.model import Model
from lexspark.lm.storage import load_model, save_model
from lexspark.lm.vocabulary import Vocabulary

_FITS_A_TASK = 15_000_000  # n-grams of the day's model


@dataclass(frozen=True)
class StoryModel:
    path: str
    vocabulary: Vocabulary
    ngrams: list[int]
    weight: float


class _Mixing(NamedTuple):
    weight: float | None
    as_one: bool


def build_story_models(
    cluster: Cluster,
    day: Model,
    stories: Sequence[tuple[StoryEvidence, Swap]],
    settings: StoriesCommand,
) -> Generator[StoryModel, None, None]:
    """A task for each story; but a model too large for one takes the whole cluster in turn."""
    size = sum(day.sizes)
    how = _Mixing(settings.story_weight, as_one=settings.recipe == "paper")
    if size > _FITS_A_TASK:
        return (_build(cluster.scratch, day, how, *story) for story in stories)
    task = partial(_build_alone, cluster.scratch, save_model(day, cluster.scratch), how)
    return cluster.runner_for(size * len(stories)).stream("story models", task, stories)


def _build_alone(
    scratch: FolderScratch,
    stored: dict[str, Any],
    how: _Mixing,
    item: tuple[StoryEvidence, Swap],
) -> StoryModel:
    return _build(scratch, load_model(LocalRunner(threads=1), scratch.folder, stored), how, *item)


def _build(
    scratch: FolderScratch, day: Model, how: _Mixing, evidence: StoryEvidence, swap: Swap
) -> StoryModel:
    vocabulary = swap.applied(day.vocabulary)
    models, weights = components(day, evidence, vocabulary, how.weight, how.as_one)
    mixed = mix(models, weights, vocabulary)
    write_arpa(mixed, path := scratch.new_path(".gz"))
    for model in (mixed, *models[1:]):
        model.discard()
    return StoryModel(path, vocabulary, mixed.sizes, 1 - weights[0])
