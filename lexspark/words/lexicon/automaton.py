"""A Kneser-Ney model over aligned units, laid out for a beam search that reads many words at once.

A unit is `symbol * WIDTH + choice`: a source symbol with one of the things that it can yield.
Symbol 0 is the edge of the word.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexspark.engine.arrays import ranges

WIDTH = 32
_BEAM = 12
_MARGIN = 7.0  # in nats below the word's best hypothesis
# Fixed, since a user's dictionary may be too small for counts-of-counts.
_DISCOUNTS = np.array([0.0, 0.9, 1.45, 1.9])


class Automaton(NamedTuple):
    """State 0 is the empty context, and state i + 1 is the n-gram of arc i."""

    arcs: np.ndarray  # sorted keys, state * units + unit
    scores: np.ndarray  # by arc: log probability
    targets: np.ndarray  # by arc: the longest suffix of its n-gram that is a context
    shorter: np.ndarray  # by state: the state without its oldest unit
    backoffs: np.ndarray  # by state: log weight


def estimate(units: np.ndarray, size: int, order: int) -> Automaton:
    """`units` are below `size`, with a 0 before the first word and after every word."""
    arcs, shorter, raw, bounds = _count(units, size, order)
    # A unit's count is the number of units seen before it, or its own where there are none.
    extensions = np.bincount(shorter[1:], minlength=len(shorter))[1:]
    counts = np.where(extensions > 0, extensions, raw)
    discounts = _DISCOUNTS[np.minimum(counts, 3)]
    contexts = arcs // size
    totals = np.bincount(contexts, counts, len(shorter))
    backoffs = np.bincount(contexts, discounts, len(shorter)) / np.maximum(totals, 1)
    chances = np.concatenate([[1 / bounds[1]], (counts - discounts) / totals[contexts]])
    targets = np.arange(len(shorter), dtype=np.int32)
    for start, stop in pairwise(bounds):
        states = slice(start + 1, stop + 1)
        chances[states] += backoffs[contexts[start:stop]] * chances[shorter[states]]
        targets[states] = np.where(totals[states] > 0, targets[states], targets[shorter[states]])
    return Automaton(
        arcs,
        np.log(chances[1:]).astype(np.float32),
        targets[1:],
        shorter,
        np.log(np.where(totals > 0, backoffs, 1)).astype(np.float32),
    )


def _count(
    units: np.ndarray, size: int, order: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[int]]:
    """The arcs, each state's shorter state, each arc's count, and where each order starts."""
    arcs, shorter, counts, bounds = [], [np.zeros(1, np.int32)], [], [0]
    places = np.arange(len(units))
    contexts = np.zeros(len(units), np.int64)
    ending = np.zeros(len(units), np.int32)  # the state of the last order's n-gram ending here
    for length in range(1, order + 1):
        keys, inverse, count = np.unique(
            contexts * size + units[places], return_inverse=True, return_counts=True
        )
        suffixes = np.zeros(len(keys), np.int32)
        suffixes[inverse] = ending[places]
        ending[places] = inverse + bounds[-1] + 1
        arcs.append(keys)
        shorter.append(suffixes)
        counts.append(count)
        bounds.append(bounds[-1] + len(keys))
        places = places[:-1] if length == 1 else places[units[places] != 0]
        contexts = ending[places].astype(np.int64)
        places = places + 1
    return np.concatenate(arcs), np.concatenate(shorter), np.concatenate(counts), bounds


def best_choices(model: Automaton, size: int, symbols: np.ndarray) -> np.ndarray:
    """The likeliest choice for each symbol. Rows are words of one length."""
    words = np.arange(len(symbols))
    states = np.full(len(words), model.targets[0])
    scores = np.zeros(len(words), np.float32)
    trail = []
    for column in (*symbols.T, np.zeros(len(symbols), np.int64)):
        gains, targets = _expand(model, size, states, column[words])
        gains += scores[:, None]
        best = np.maximum.reduceat(gains.max(axis=1), _starts(words))
        parents, choices = np.nonzero(gains >= (best[words] - _MARGIN)[:, None])
        words, states, scores = words[parents], targets[parents, choices], gains[parents, choices]
        kept = _survivors(words, states, scores)
        words, states, scores = words[kept], states[kept], scores[kept]
        trail.append((parents[kept], choices[kept]))
    places, path = _starts(words), []
    for parents, choices in reversed(trail):
        path.append(choices[places])
        places = parents[places]
    return np.array(path[:0:-1]).T


def _starts(words: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.diff(words, prepend=-1))


def _survivors(words: np.ndarray, states: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each word's best hypotheses in order, one for each state."""
    order = np.lexsort((-scores, words))
    _, firsts = np.unique(words[order] << 32 | states[order], return_index=True)
    order = order[np.sort(firsts)]
    ranks = np.arange(len(order)) - _starts(words[order])[words[order]]
    return order[ranks < _BEAM]


def _expand(
    model: Automaton, size: int, states: np.ndarray, symbols: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each state and next symbol, the score and next state of every choice."""
    keys, inverse = np.unique(states.astype(np.int64) * size + symbols * WIDTH, return_inverse=True)
    states, symbols = keys // size, keys % size // WIDTH
    scores = np.full((len(keys), WIDTH), -np.inf, np.float32)
    targets = np.zeros((len(keys), WIDTH), np.int32)
    first = np.count_nonzero(states == 0)
    if first < len(keys):
        longer = states[first:]
        lower, targets[first:] = _expand(model, size, model.shorter[longer], symbols[first:])
        scores[first:] = lower + model.backoffs[longer, None]
    starts = np.searchsorted(model.arcs, keys)
    rows, arcs = ranges(starts, np.searchsorted(model.arcs, keys + WIDTH) - starts)
    choices = model.arcs[arcs] % WIDTH
    scores[rows, choices], targets[rows, choices] = model.scores[arcs], model.targets[arcs]
    return scores[inverse], targets[inverse]
