"""Measures of quality: comparable perplexity and word error rates."""
