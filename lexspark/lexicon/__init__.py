"""Pronunciations."""

from lexspark.lexicon.reading import read_dictionary, read_words

__all__ = ["read_dictionary", "read_words"]
