"""Time locality: how many words live for a few days only."""

from typing import Any

import numpy as np

LONGEST_LIFE = 7
# The least count of each frequency band.
BANDS = (1, 2, 5, 10, 20, 50, 100, 1000)


def short_lives(span: np.ndarray, days: np.ndarray) -> np.ndarray:
    """The days of each word whose whole life is a few days in a row; 0 for other words."""
    return np.where((span == days) & (days <= LONGEST_LIFE), days, 0)


def tally_lives(counts: np.ndarray, span: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Words by band and `short_lives`. Tallies of different words add up."""
    bands = np.searchsorted(BANDS, counts, "right") - 1
    cells = bands * (LONGEST_LIFE + 1) + short_lives(span, days)
    return np.bincount(cells, minlength=len(BANDS) * (LONGEST_LIFE + 1)).reshape(len(BANDS), -1)


def locality_curve(tally: np.ndarray) -> list[dict[str, Any]]:
    """Per band that has words, the shares that live 1, 2, ... days."""
    return [
        {"band": _name(band), "words": int(row.sum()), "shares": (row[1:] / row.sum()).tolist()}
        for band, row in enumerate(tally)
        if row.any()
    ]


def _name(band: int) -> str:
    if band + 1 == len(BANDS):
        return f"{BANDS[band]}+"
    least, most = BANDS[band], BANDS[band + 1] - 1
    return str(least) if least == most else f"{least}-{most}"
