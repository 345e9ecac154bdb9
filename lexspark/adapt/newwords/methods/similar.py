"""New words that behave like the known words nearest to them in a vector space."""

import numpy as np

from lexspark.adapt.newwords.addition import Addition
from lexspark.adapt.newwords.editing import Changes, Edit
from lexspark.adapt.newwords.lookup import backoff_weights, listed, marks
from lexspark.engine.arrays import ranges
from lexspark.lm.shard import exp10


def has_vector(addition: Addition) -> np.ndarray:
    return (addition.vector_rows(addition.words) >= 0) & (addition.known_vector_rows >= 0).any()


def copy_similar(addition: Addition, changes: Changes) -> None:
    settings = addition.settings
    similar = addition.similar(addition.vector_rows(addition.words))
    p = exp10(addition.model.unigrams)[similar]
    unigrams = {"closest": p[:, 0], "maximum": p.max(axis=1), "median": np.median(p, axis=1)}
    changes.unigrams[addition.new] = unigrams[settings.similar_unigram]
    if settings.similar_bigrams:
        place = p.argmax(axis=1) if settings.similar_donor == "maximum" else 0
        donors = similar[np.arange(len(p)), place]
        changes.edits.append(_copied_bigrams(addition, donors))
        changes.backoffs.append(
            (addition.new[:, None], backoff_weights(addition.model, donors[:, None]))
        )


def _copied_bigrams(addition: Addition, donors: np.ndarray) -> Edit:
    """Each donor's likeliest bigrams, in which it stands first or last."""
    is_donor = marks(len(addition.model.vocabulary), donors)
    bigrams = listed(addition.model, 2, is_donor, is_donor)
    gram, side = np.nonzero(is_donor[bigrams.rows])
    donor = bigrams.rows[gram, side]
    ranked = np.lexsort((-bigrams.p[gram], donor))
    starts, ends = (np.searchsorted(donor[ranked], donors, end) for end in ("left", "right"))
    limit = addition.settings.similar_bigrams
    member, place = ranges(starts, ends - starts if limit < 0 else np.minimum(ends - starts, limit))
    chosen = ranked[place]
    rows = addition.renumbered[bigrams.rows[gram[chosen]]]
    rows[np.arange(len(rows)), side[chosen]] = addition.new[member]
    return Edit(rows, 0, bigrams.p[gram[chosen]])
