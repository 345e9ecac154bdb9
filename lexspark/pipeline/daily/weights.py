"""How much say each component of the day's model gets, in either way of mixing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lexspark.lm.backoff_odds import usual_coefficients
from lexspark.lm.corpus import Encoded
from lexspark.lm.mix import mix
from lexspark.lm.model import Model
from lexspark.lm.pool import PoolWeights, pool
from lexspark.lm.pool_tuning import tune_pool
from lexspark.lm.tune import tune
from lexspark.lm.vocabulary import Vocabulary

# For a component that had no text yet when the weights were tuned.
_UNTUNED_WEIGHT = 0.1
# One odd day must not switch a component off: some words have no other source.
_LEAST_WEIGHT = 0.005
_HIDDEN_COUNTS = 0.5


class Component(NamedTuple):
    model: Model
    words: int
    boost: float  # what one of its words is usually worth, in words of the base


Components = Mapping[str, Component]  # by name, the base first. Several may have one model.


def _folded(components: Components, weights: np.ndarray) -> tuple[list[Model], np.ndarray]:
    """Each distinct model once. The last axis of `weights` is the components'."""
    models = [each.model for each in components.values()]
    distinct = list(dict.fromkeys(models))
    columns = [weights[..., [each is model for each in models]].sum(axis=-1) for model in distinct]
    return distinct, np.stack(columns, axis=-1)


def _shares(models: Sequence[Model], weights: np.ndarray) -> dict[Model, float]:
    return dict(zip(models, (weights / weights.sum()).tolist(), strict=True))


@dataclass
class LinearMixer:
    vocabulary: Vocabulary
    tuned: dict[str, float] = field(default_factory=dict)

    def tune(self, components: Components, text: Encoded, known: np.ndarray) -> None:
        models = [each.model for each in components.values()]
        self.tuned = dict(zip(components, tune(models, text, self.vocabulary), strict=True))

    def mix(self, components: Components) -> tuple[Model, dict[Model, float]]:
        """The mixture, and each model's share of it."""
        tuned = {"base": 1.0} | self.tuned
        weights = [max(tuned.get(name, _UNTUNED_WEIGHT), _LEAST_WEIGHT) for name in components]
        models, folded = _folded(components, np.array(weights))
        return mix(models, folded.tolist(), self.vocabulary), _shares(models, folded)


@dataclass
class CountMixer:
    """Tuning gives factors for the usual weights, so it holds when a component's text changes."""

    vocabulary: Vocabulary
    order: int
    tuned: dict[str, np.ndarray] = field(default_factory=dict)
    hidden: np.ndarray | float = 1.0

    def __post_init__(self) -> None:
        self.odds = usual_coefficients(self.order)

    def tune(self, components: Components, text: Encoded, known: np.ndarray) -> None:
        """Only the words of the mask `known` count, as tomorrow's vocabulary lacks its new ones."""
        models, usual = [each.model for each in components.values()], self._usual(components)
        prior = PoolWeights(usual, usual_coefficients(self.order))
        boosts, self.odds = tune_pool(models, prior, text, self.vocabulary, known)
        *factors, self.hidden = (boosts / usual).T
        self.tuned = dict(zip(components, factors, strict=True))

    def mix(self, components: Components) -> tuple[Model, dict[Model, float]]:
        """The mixture, and each model's share of its single words."""
        if len(components) == 1:
            return LinearMixer(self.vocabulary).mix(components)
        weights, of_base = self._usual(components), self.tuned.get("base", np.ones(self.order))
        factors = np.column_stack([self.tuned.get(name, of_base) for name in components])
        models, folded = _folded(components, weights[:, :-1] * factors)
        weights = np.column_stack([folded, weights[:, -1] * self.hidden])
        weights[0, :-1] /= weights[0, :-1].sum()
        mixed = pool(models, PoolWeights(weights, self.odds), self.vocabulary)
        return mixed, _shares(models, folded[0])

    def _usual(self, components: Components) -> np.ndarray:
        boosts = [*(each.boost for each in components.values()), _HIDDEN_COUNTS]
        usual = np.tile(boosts, (self.order, 1))
        usual[0, :-1] *= [each.words for each in components.values()]
        return usual
