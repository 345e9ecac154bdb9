"""Backoff n-gram models as shards of arrays. Nothing here imports Spark."""
