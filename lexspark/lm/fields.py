"""The fields of a text, parsed and looked up where they lie. Copying them out costs more."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


@dataclass(frozen=True)
class Spans:
    """Pieces of one UTF-8 text, from left to right."""

    text: np.ndarray
    bounds: np.ndarray  # int32, a row of start and end each

    def __len__(self) -> int:
        return len(self.bounds)

    def __getitem__(self, chosen: np.ndarray) -> "Spans":
        return Spans(self.text, self.bounds.take(chosen, axis=0))

    def strings(self) -> pa.Array:
        return self._between_nulls().drop_null()

    def floats(self) -> np.ndarray:
        return self._even(self._between_nulls().cast(pa.float32()), np.float32)

    def places_in(self, words: pa.Array) -> np.ndarray | None:
        """None if `words` lacks any of them."""
        strings = self._between_nulls()
        places = pc.index_in(strings, words)
        return self._even(places, np.int32) if places.null_count == strings.null_count else None

    def _between_nulls(self) -> pa.Array:
        """Arrow's strings must touch, so each gap is a string too: a null one."""
        if not len(self):
            return pa.array([], pa.string())
        valid = np.full(len(self) // 4 + 1, 0b01010101, np.uint8)
        buffers = list(map(pa.py_buffer, (valid, self.bounds, self.text)))
        return pa.Array.from_buffers(pa.string(), 2 * len(self) - 1, buffers, len(self) - 1)

    @staticmethod
    def _even(values: pa.Array, kind: type) -> np.ndarray:
        return np.frombuffer(values.buffers()[1] or b"", kind, len(values))[::2]


def split_fields(text: np.ndarray) -> tuple[Spans, np.ndarray]:
    """The fields between ASCII white space, and how many each line has. Lines end in LF."""
    ends = np.flatnonzero(text <= ord(" "))
    codes = text.take(ends)
    if not (blank := (codes == ord(" ")) | (codes - np.uint8(ord("\t")) < 5)).all():
        ends, codes = ends[blank], codes[blank]  # other control characters belong to their word
    bounds = np.zeros((len(ends), 2), np.int32)
    bounds[:, 1] = ends
    np.add(bounds[:-1, 1], 1, out=bounds[1:, 0])
    fields = Spans(text, bounds)
    totals: np.ndarray = np.flatnonzero(codes == ord("\n")) + 1  # fields up to each line's end
    if not (filled := bounds[:, 1] > bounds[:, 0]).all():
        fields, totals = fields[np.flatnonzero(filled)], np.cumsum(filled)[totals - 1]
    return fields, np.diff(totals, prepend=0)
