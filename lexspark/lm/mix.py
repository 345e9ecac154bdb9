"""A mixture of backoff models as one backoff model.

It lists every n-gram that any component lists, with the mixture's exact probability; backoff
weights then approximate the rest. A component gives no probability to a word that it lacks.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from lexspark.lm.layout import Layout
from lexspark.lm.model import Model, ShardContext, StoredShard, map_shards, new_context
from lexspark.lm.normalise import normalise_shard
from lexspark.lm.project import Source, new_ids, project_unigrams, sources
from lexspark.lm.shard import Grams, Level, exp10, log10, suffixes
from lexspark.lm.union import union
from lexspark.lm.vocabulary import Vocabulary

# "linear" mixes probabilities. "frequencies" mixes each order's discounted frequencies, and
# interpolates them with the mixture's own lower order.
Method = Literal["linear", "frequencies"]


class Part(NamedTuple):
    """What one component says of the n-grams and contexts of one order, whoever lists them."""

    full: np.ndarray  # per n-gram: its probability
    backed_off: np.ndarray  # per n-gram: what backing off would give it
    backoff: np.ndarray  # per context: its weight
    followers: np.ndarray  # per context: how many words it lists


class Step(NamedTuple):
    """The result's n-grams of one order, and what is already known of it."""

    order: int
    grams: Grams
    heads: np.ndarray  # per context: its last word
    lower: np.ndarray  # per n-gram: its probability one order down
    unigrams: np.ndarray  # log10


# The n-grams' probabilities, from each component's part. It must take all the parts.
Rule = Callable[[Step, Iterable[Part]], np.ndarray]


def joint_vocabulary(models: Sequence[Model]) -> Vocabulary:
    return Vocabulary(pa.concat_arrays([model.vocabulary.words for model in models]))


def mix(
    models: Sequence[Model],
    weights: Sequence[float],
    vocabulary: Vocabulary | None = None,
    method: Method = "linear",
    shard_size: int | None = None,
) -> Model:
    """Words outside a given vocabulary become <unk>."""
    models = [model for model, weight in zip(models, weights, strict=True) if weight > 0]
    weights = [weight / sum(weights) for weight in weights if weight > 0]
    rule = partial(_linear if method == "linear" else _frequencies, weights)
    return combine(models, weights, vocabulary or joint_vocabulary(models), rule, shard_size)


def _linear(weights: Sequence[float], step: Step, parts: Iterable[Part]) -> np.ndarray:
    total = np.zeros(len(step.lower))
    for weight, part in zip(weights, parts, strict=True):
        total += weight * part.full
    return total


def _frequencies(weights: Sequence[float], step: Step, parts: Iterable[Part]) -> np.ndarray:
    own = (part._replace(full=np.maximum(part.full - part.backed_off, 0)) for part in parts)
    total, grams = _linear(weights, step, own), step.grams
    return total + np.maximum(1 - grams.per_context(total), 0)[grams.context] * step.lower


def mixed_unigrams(
    models: Sequence[Model], weights: Sequence[float], ids: Sequence[np.ndarray], size: int
) -> np.ndarray:
    """Their linear mixture as log10, from each model's `new_ids` in a vocabulary of that size."""
    mixed = np.zeros(size)
    for model, weight, each in zip(models, weights, ids, strict=True):
        mixed += weight * project_unigrams(each, model.unigrams, size)
    return log10(mixed / mixed.sum())


def combine(
    models: Sequence[Model],
    weights: Sequence[float],
    vocabulary: Vocabulary,
    rule: Rule,
    shard_size: int | None = None,
) -> Model:
    """Single words are mixed by `weights`, and the rest by the rule, on the first runner."""
    runner = models[0].runner
    ids = [new_ids(model, vocabulary) for model in models]
    unigrams = mixed_unigrams(models, weights, ids, len(vocabulary))

    layout = Layout.for_model(unigrams, sum(sum(model.sizes[1:]) for model in models), shard_size)
    inputs = [sources(model, each, layout) for model, each in zip(models, ids, strict=True)]
    task = partial(_mix_shard, rule, max(model.order for model in models))
    shards = map_shards(runner, new_context(runner, layout, unigrams), "mixing", task, *inputs)
    return Model(runner, vocabulary, unigrams, layout, shards)


def _mix_shard(rule: Rule, top: int, ctx: ShardContext, *components: Source) -> StoredShard:
    loaded = [each.load(ctx.layout.bounds(ctx.index), ctx.vocabulary_size) for each in components]
    pieces = [(owner, shard) for owner, (_, shards) in enumerate(loaded) for shard in shards]
    levels, places = union([shard for _, shard in pieces], top, ctx.vocabulary_size)
    links = [suffixes(levels, order, ctx.vocabulary_size) for order in range(2, top + 1)]
    lowers = [unigrams for unigrams, _ in loaded]

    def parts(depth: int) -> Iterator[Part]:
        grams = levels[depth]
        context = grams.context.astype(np.intp)
        for component in range(len(loaded)):
            own = [
                (shard[depth], *place[depth])
                for (owner, shard), place in zip(pieces, places, strict=True)
                if owner == component and depth < len(place)
            ]
            backoff, followers = np.ones(len(grams.left)), np.zeros(len(grams.left), np.uint32)
            for level, contexts, _ in own:
                backoff[contexts], followers[contexts] = exp10(level.backoff), level.followers()
            backed_off = backoff.take(context) * lowers[component].take(links[depth])
            lowers[component] = full = backed_off.copy()
            for level, _, listed in own:
                full[listed] = exp10(level.logp)
            yield Part(full, backed_off, backoff, followers)

    mixture, mixed, heads = list[Level](), exp10(ctx.unigrams), np.empty(0, np.uint32)
    for depth, grams in enumerate(levels):
        heads = heads.take(grams.parent) if depth else grams.left
        step = Step(depth + 2, grams, heads, mixed.take(links[depth]), ctx.unigrams)
        mixed = rule(step, parts(depth))
        unset = np.zeros(len(grams.left), np.float32)
        mixture.append(Level(**vars(grams), backoff=unset, logp=log10(mixed).astype(np.float32)))
    return ctx.store(normalise_shard(mixture, ctx.unigrams, links))
