"""New words as members of the unknown class: p(w|h) = p(<unk>|h) * weight_k * c_k(w) / sum c_k.

The sets k are the same day, the days just before it, and the archive. A fourth weight stays
with <unk>. `counts` is always three mappings from word to count, in that order. They may hold
any words, and a new word belongs to the first set that has it.
"""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from lexspark.adapt.newwords.editing import Changes, Edit, apply_changes, widened_unigrams
from lexspark.adapt.newwords.lookup import (
    Listed,
    backoff_weights,
    joint_probabilities,
    listed,
    marks,
)
from lexspark.adapt.newwords.methods.unk import MOST_TAKEN, baseline_probability, has_unknown_class
from lexspark.config.newwords import FLATTENED
from lexspark.engine.arrays import ranges
from lexspark.lm.model import Model
from lexspark.lm.vocabulary import RESERVED, UNK, Vocabulary

log = logging.getLogger(__name__)

Counts = Sequence[Mapping[str, float]]
PAPER_WEIGHTS = (0.24, 0.06, 0.30, 0.40)
_HISTORY_SHARE = 0.25  # of the flattened n-grams, for bigrams that start with a new word


def fit_piecewise(
    known: Collection[str] | Vocabulary,
    words: Iterable[str],
    counts: Counts,
    day: Mapping[str, float],
) -> tuple[float, ...]:
    """The four weights that make a past day's unknown words most likely.

    `known` is the fixed model's vocabulary, and `words` and `counts` are as they stood for that
    day. `day` counts the words of text that `counts` has not seen: its transcripts, or articles
    held out. The sets are disjoint, so a weight is its set's share of the unknown tokens, with
    one added to each.
    """
    sets = _sets([word for word in words if word not in known], counts)
    home = {word: number for number, members in enumerate(sets) for word in members}
    tokens = np.ones(len(sets) + 1)
    for word, count in day.items():
        if word not in known:
            tokens[home.get(word, -1)] += count
    return tuple((tokens / tokens.sum()).tolist())


def class_shares(
    model: Model, words: Iterable[str], counts: Counts, weights: Sequence[float] = PAPER_WEIGHTS
) -> dict[str, float]:
    """p(w | unknown class) for each of the words that the model lacks, and for "<unk>".

    A word in no set counts once in the archive. An empty set's weight stays with <unk>.
    """
    new = [word for word in words if word not in model.vocabulary and word not in RESERVED]
    shares: dict[str, float] = {}
    for members, weight in zip(_sets(new, counts), weights[:-1], strict=True):
        scale = weight / sum(weights) / (sum(members.values()) or 1)
        shares |= {word: count * scale for word, count in members.items()}
    return shares | {"<unk>": max(1 - sum(shares.values()), 0)}


def with_baseline(
    model: Model, shares: Mapping[str, float], words: Sequence[str]
) -> dict[str, float]:
    """The shares, and for further words what the baseline would take from <unk>."""
    if not words:
        return dict(shares)
    new = len(shares) - 1 + len(words)
    wanted = baseline_probability(model, new) / 10 ** float(model.unigrams[UNK])
    each = min(wanted, MOST_TAKEN / new, MOST_TAKEN * shares["<unk>"] / len(words))
    return {**shares, **dict.fromkeys(words, each), "<unk>": shares["<unk>"] - each * len(words)}


def unigram_list(shares: Mapping[str, float]) -> str:
    """`class_shares` for a decoder to link in at <unk>: a word, a tab and a probability a line."""
    ranked = sorted(shares.items(), key=lambda item: (-item[1], item[0]))
    return "".join(f"{word}\t{share:.6e}\n" for word, share in ranked)


def extend_piecewise(model: Model, shares: Mapping[str, float], budget: int = FLATTENED) -> Model:
    """The model with the class of `class_shares` flattened into it; normalised, on its runner.

    Flattening in full would copy each n-gram of <unk> for each new word. So only the `budget`
    likeliest copies are listed, and elsewhere a new word backs off.
    """
    vocabulary = Vocabulary([*model.vocabulary.plain_words(), *shares])
    changes = Changes(widened_unigrams(model, vocabulary))
    split_unknown(model, vocabulary, shares, budget, changes)
    return apply_changes(model, vocabulary, changes)


def split_unknown(
    model: Model, vocabulary: Vocabulary, shares: Mapping[str, float], budget: int, changes: Changes
) -> None:
    words = sorted(shares.keys() - {"<unk>"}, key=lambda word: (-shares[word], word))
    new, share = vocabulary.ids(words), np.array([shares[word] for word in words])
    if has_unknown_class(model):
        unknown = 10 ** float(model.unigrams[UNK])
        changes.unigrams[new], changes.unigrams[UNK] = unknown * share, unknown * shares["<unk>"]
        if words and model.order > 1:
            ids = vocabulary.ids(model.vocabulary.words)
            _flatten(model, ids, new, share, shares["<unk>"], budget, changes)
    elif words:
        log.warning(
            "The model was not trained with rare words as <unk>, so it has no unknown class to "
            "split. The new words become unigrams, in the proportions of their shares."
        )
        mass = baseline_probability(model, len(words)) * len(words)
        changes.unigrams[new] = mass * share / (share.sum() or 1)


def _sets(words: Iterable[str], counts: Counts) -> list[dict[str, float]]:
    sets: list[dict[str, float]] = [{} for _ in counts]
    for word in words:
        home = next((k for k, counted in enumerate(counts) if counted.get(word, 0) > 0), -1)
        sets[home][word] = counts[home].get(word) or 1
    return sets


def _flatten(
    model: Model,
    ids: np.ndarray,
    new: np.ndarray,
    share: np.ndarray,
    rest: float,
    budget: int,
    changes: Changes,
) -> None:
    unknown, none = marks(len(ids), [UNK]), marks(len(ids), [])
    # As a history, a new word stands for <unk>.
    after = listed(model, 2, unknown, none)
    joint = joint_probabilities(model, after.rows)
    (copies,) = _copies([joint], share, int(budget * _HISTORY_SHARE))
    source, member = ranges(np.zeros_like(copies), copies)
    rows, p = np.column_stack([new[member], ids[after.rows[source, 1]]]), after.p[source]
    to_unknown = rows[:, 1] == UNK
    changes.edits.append(Edit(rows, 0, np.where(to_unknown, rest * p, p)))
    weight = backoff_weights(model, np.array([[UNK]]))
    changes.backoffs.append((new[:, None], np.repeat(weight, len(new))))

    tables = [listed(model, order, none, unknown) for order in range(2, model.order + 1)]
    joints = [joint_probabilities(model, table.rows) for table in tables]
    tables = [Listed(ids[table.rows], table.p) for table in tables]
    tables.append(Listed(rows[to_unknown], p[to_unknown]))
    joints.append((joint[source] * share[member])[to_unknown])
    for table, copies in zip(tables, _copies(joints, share, budget - len(rows)), strict=True):
        source, member = ranges(np.zeros_like(copies), copies)
        flat = np.column_stack([table.rows[source, :-1], new[member]])
        changes.edits.append(Edit(flat, 0, table.p[source] * share[member]))


def _copies(joints: Sequence[np.ndarray], share: np.ndarray, budget: int) -> list[np.ndarray]:
    """For how many of the new words, whose shares descend, each n-gram is copied.

    A copy is as likely as its n-gram's joint probability times its word's share, and the
    `budget` likeliest are made: those above one threshold.
    """
    log_shares = np.log10(np.maximum(share, 1e-99))
    log_joints = [np.log10(np.maximum(joint, 1e-99)) for joint in joints]
    threshold = _lowest_threshold(np.sort(np.concatenate(log_joints)), log_shares, budget)
    least_joint = threshold - log_shares  # that each word asks of an n-gram; ascending
    return [np.searchsorted(least_joint, each) for each in log_joints]


def _lowest_threshold(sorted_joints: np.ndarray, log_shares: np.ndarray, budget: int) -> float:
    """In log10, by bisection, as the pairs of n-gram and word are too many to sort."""

    def copies_above(threshold: float) -> int:
        too_rare = np.searchsorted(sorted_joints, threshold - log_shares, "right")  # per word
        return int((len(sorted_joints) - too_rare).sum())

    too_low, high_enough = -200.0, 1.0
    for _ in range(40):
        middle = (too_low + high_enough) / 2
        if copies_above(middle) <= budget:
            high_enough = middle
        else:
            too_low = middle
    return high_enough
