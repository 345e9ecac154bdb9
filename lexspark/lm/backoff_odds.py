"""How much more or less readily a context should back off than its counts say.

Smoothing treats all contexts of one count alike. But a context that only adds a common word, or an
unknown one, to a shorter context tells little more than that one. So the odds of backing off are
multiplied by a log-linear function of the context's features.
"""

import numpy as np

from lexspark.lm.vocabulary import BOS, UNK

# A row for each order from 2 up, and a column for each feature. Higher orders take the last row.
_USUAL = np.array(
    [
        [-0.38, -0.31, 0.65, 1.14, 0.65, 0.87, -0.56, -0.10, -0.62],
        [-0.16, 0.34, 0.83, 0.47, 0.55, 0.96, -0.47, -0.30, -0.35],
        [-0.45, 0.30, 0.89, 0.20, 0.20, 0.89, -0.14, -0.35, -0.14],
    ]
)
_RAREST = -8  # log10
_LITTLE = 0.3  # keeps a ratio of counts finite


def usual_coefficients(order: int) -> np.ndarray:
    return _USUAL[np.minimum(np.arange(order - 1), len(_USUAL) - 1)]


def context_features(
    unigrams: np.ndarray, first: np.ndarray, last: np.ndarray, counts: np.ndarray
) -> list[np.ndarray]:
    """From the log10 unigrams, and each context's first and last word.

    The rows of `counts` are how often the base saw it, how often the other components did, and
    how many words they all list after it. Features vary by about 1, so one prior serves them all.
    """
    commonness = (np.maximum(unigrams, _RAREST) * np.log(10) + 7) / 3
    commonness[BOS] = 0
    in_base, in_others, followers = counts
    seen = in_base + in_others
    return [
        np.ones(len(first)),
        commonness.take(first),
        first == UNK,
        first == BOS,
        last == UNK,
        np.log1p(seen) / 3,
        np.log1p(in_base) / 3,
        np.log1p(in_others) / 2,
        np.log((seen + _LITTLE) / (followers + _LITTLE)),
    ]


def odds_factors(coefficients: np.ndarray, features: list[np.ndarray] | np.ndarray) -> np.ndarray:
    return np.exp(sum(c * feature for c, feature in zip(coefficients, features, strict=True)))
