"""Keeps a news recogniser's vocabulary and n-gram language model current."""
