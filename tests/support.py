"""What tests need from outside the project, and what happens when it is absent."""

import importlib
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SUBWORDS = ROOT / "tests" / "pipeline" / "models" / "tokens"


def unavailable(reason):
    """Skip on a user's machine; in CI everything must be there."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def require_servers():
    """Whole runs on a cluster or a store take minutes, so they wait until they are asked for."""
    if not (os.environ.get("CI") or os.environ.get("LEXSPARK_TEST_SERVERS")):
        pytest.skip("starts servers; set LEXSPARK_TEST_SERVERS=1 to run it")


def shared_data(relative):
    path = ROOT.parent / "shared" / "data" / relative
    if not path.exists():
        unavailable(f"needs the reference data in ../shared/data/{relative}")
    return path


def tool(name):
    return shutil.which(name) or unavailable(f"needs the program {name}")


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return unavailable(f"needs the Python package {name}")


@contextmanager
def session_settings(spark, settings):
    """Changes the shared session for one block."""
    before = {key: spark.conf.get(key, None) for key in settings}
    for key, value in settings.items():
        spark.conf.set(key, value)
    try:
        yield
    finally:
        for key, value in before.items():
            spark.conf.unset(key) if value is None else spark.conf.set(key, value)
