"""Keeps a news recogniser's vocabulary and n-gram language model current."""

__version__ = "0.1.0"
