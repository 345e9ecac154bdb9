"""The stages: the only code that knows their order and touches tables."""
