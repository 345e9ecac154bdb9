"""The baseline: new words as unigrams, paid for by <unk>."""

import numpy as np

from lexspark.lm.model import Model
from lexspark.lm.shard import exp10
from lexspark.lm.vocabulary import EOS, UNK

MOST_TAKEN = 0.5  # of <unk>; the rest stays for the words that are still unknown
_MOST_MADE = 0.01  # of the unigrams' mass, where <unk> has none to give


def _median(model: Model) -> float:
    return float(np.median(exp10(model.unigrams[EOS:])))


def has_unknown_class(model: Model) -> bool:
    """False if <unk> is absent or a mere placeholder, as when no training word was mapped to it."""
    return bool(exp10(model.unigrams)[UNK] > _median(model))


def baseline_probability(model: Model, words: int) -> float:
    """The unigram of each of so many new words.

    A short list must not make its words as common as the whole unknown class, hence the cap.
    """
    words = max(words, 1)
    if has_unknown_class(model):
        return min(MOST_TAKEN * 10 ** float(model.unigrams[UNK]) / words, 1 / len(model.unigrams))
    return min(max(_median(model), 1e-12), _MOST_MADE / words)
