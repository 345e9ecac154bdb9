"""Which shard holds an n-gram.

N-grams are sharded by their *head*, the last word of their context. An n-gram's left
extensions, its siblings and the n-gram that it backs off to then all sit in its shard.
Shards are ranges of heads, so that they concatenate to the same file however many there are.

A head too frequent for one shard is split into *pieces* by the word before it. Every piece
holds a copy of the head's bigrams, and the first piece owns them.
"""

from dataclasses import dataclass

import numpy as np

from lexspark.lm.vocabulary import EOS

# About a million n-grams keep a kernel's arrays near the cache; huge corpora get larger shards.
_SMALLEST_SHARD, _LARGEST_SHARD, _COMFORTABLE_SHARDS = 600_000, 4_000_000, 1000
_LOW = np.uint64(0xFFFFFFFF)


def context_keys(head: np.ndarray, before: np.ndarray | int) -> np.ndarray:
    return head.astype(np.uint64) << np.uint64(32) | np.asarray(before).astype(np.uint64)


@dataclass(frozen=True)
class Layout:
    starts: np.ndarray  # the first (head << 32 | word before it) of each shard
    vocabulary_size: int

    @classmethod
    def plan(cls, weights: np.ndarray, shard_size: float | None = None) -> "Layout":
        """Shards of about equal weight, from the weight that each word has as a head."""
        total = np.cumsum(weights, dtype=np.float64)
        size = shard_size or np.clip(
            total[-1] / _COMFORTABLE_SHARDS, _SMALLEST_SHARD, _LARGEST_SHARD
        )
        heads = np.searchsorted(total, np.arange(size, total[-1], size), side="right")
        starts = [np.zeros(1, np.uint64), context_keys(heads, 0)]
        for head in np.flatnonzero(weights > 1.5 * size):
            # Words precede the head roughly as often as they occur at all.
            shares = np.linspace(0, total[-1], int(np.ceil(weights[head] / size)), endpoint=False)
            starts.append(
                context_keys(np.array([head]), np.append(0, np.searchsorted(total, shares[1:])))
            )
            starts.append(context_keys(np.array([head + 1]), 0))
        return cls(np.unique(np.concatenate(starts)), len(weights))

    @classmethod
    def for_model(cls, unigrams: np.ndarray, ngrams: int, shard_size: int | None) -> "Layout":
        """Guesses from the log10 unigrams how many of the n-grams each word heads."""
        shares = 10.0**unigrams
        shares[EOS] = 0
        return cls.plan(shares / max(shares.sum(), 1e-9) * ngrams, shard_size)

    def __len__(self) -> int:
        return len(self.starts)

    def owns_bigrams(self, shard: int) -> bool:
        return not self.starts[shard] & _LOW

    def pieces(self) -> dict[int, range]:
        """The shards of each split head."""
        heads = self.starts >> np.uint64(32)
        return {
            int(head): range(np.searchsorted(heads, head), np.searchsorted(heads, head, "right"))
            for head in np.unique(heads[self.starts & _LOW != 0])
        }

    def bounds(self, shard: int) -> tuple[int, int]:
        """The shard's range of (head << 32 | word before it)."""
        end = self.starts[shard + 1] if shard + 1 < len(self) else self.vocabulary_size << 32
        return int(self.starts[shard]), int(end)

    def locate(self, head: np.ndarray, before: np.ndarray | None = None) -> np.ndarray:
        """The shard of each context; without `before`, the owner of the head's bigrams."""
        kind = np.min_scalar_type(len(self))  # small types sort by radix
        first_heads = ((self.starts + _LOW) >> np.uint64(32)).astype(np.intp)
        owned = np.diff(first_heads, append=self.vocabulary_size)
        shards = np.repeat(np.arange(len(self), dtype=kind), owned).take(head)
        if before is not None and (pieces := self.pieces()):
            is_split = np.zeros(len(self), bool)
            is_split[[each.start for each in pieces.values()]] = True
            rows = np.flatnonzero(is_split.take(shards))
            shards[rows] = (
                np.searchsorted(self.starts, context_keys(head[rows], before[rows]), "right") - 1
            )
        return shards

    def address(self, rows: np.ndarray, context_length: int) -> tuple[np.ndarray, np.ndarray]:
        """(shard, row) for rows that start with a context, copied to every piece that needs it."""
        if context_length > 1:
            return self.locate(rows[:, context_length - 1], rows[:, context_length - 2]), rows
        shards, copies = [self.locate(rows[:, 0])], [rows]
        for pieces in self.pieces().values():
            shared = rows[shards[0] == pieces.start]
            for piece in pieces[1:]:
                shards.append(np.full(len(shared), piece, shards[0].dtype))
                copies.append(shared)
        return np.concatenate(shards), np.concatenate(copies)
