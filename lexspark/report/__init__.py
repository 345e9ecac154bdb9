"""A release's report: one HTML file with no script, which needs no network."""

from lexspark.report.page import render

__all__ = ["render"]
