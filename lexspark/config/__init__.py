"""Typed settings. Each field is a flag, a TOML key and a Python argument at once."""
