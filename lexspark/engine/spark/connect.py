"""Spark Connect: a session on someone's server, or on a local one of our own."""

import json
import logging
import os
import secrets
import socket
from collections import ChainMap
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lexspark.config.spark import SessionSettings, SparkSettings
from lexspark.engine.spark.jars import spark_version
from lexspark.engine.spark.session import is_local, session_defaults, start_session
from lexspark.errors import InputError

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

log = logging.getLogger(__name__)
_REMOTE, _MODE = "SPARK_REMOTE", "SPARK_CONNECT_MODE_ENABLED"
_GATEWAY = "PYSPARK_GATEWAY_PORT"  # set by spark-submit


def remote_url(settings: SessionSettings) -> str | None:
    """What spark-submit gave wins, as it does with --master. The variable comes last."""
    if _GATEWAY in os.environ:
        return _submitted().get("spark.remote") or os.environ.get(_REMOTE) or settings.remote
    return settings.remote or (None if settings.master else os.environ.get(_REMOTE))


def _submitted() -> Mapping[str, str]:
    """The settings of `spark-submit --remote`."""
    parts = range(int(os.environ.get("PYSPARK_REMOTE_INIT_CONF_LEN", 0)))
    return ChainMap(*(json.loads(os.environ[f"PYSPARK_REMOTE_INIT_CONF_{n}"]) for n in parts))


def _is_too_old(version: str) -> bool:
    return tuple(map(int, version.split(".")[:2])) < (4, 1)


def require_connect() -> None:
    install = '`pip install ".[connect]"`'
    if _is_too_old(spark_version()):
        raise InputError(
            f"Spark Connect needs pyspark 4.1, and this is {spark_version()}. Install lexspark "
            f"with {install}, without the spark3 extra; or drop --remote and {_REMOTE}."
        )
    try:
        import pyspark.sql.connect.session  # noqa: F401
    except ImportError as error:
        raise InputError(f"Spark Connect lacks a package ({error}). Run {install}.") from error


@contextmanager
def connected(
    url: str,
    settings: SparkSettings,
    packages: Collection[str],
    light: bool,
    paths: Collection[str] = (),
) -> Iterator["SparkSession"]:
    """A session of our own, so its settings are ours to change."""
    with ExitStack() as stack:
        if is_local(url):
            url = stack.enter_context(_local_server(url, settings, packages, light, paths))
            defaults, wanted = {}, {}  # the server has them
        else:
            defaults = session_defaults(packages)
            wanted = dict(setting.split("=", 1) for setting in settings.spark)
            defaults |= _submitted()
        stack.enter_context(_variable(_MODE, "1"))  # it turns pyspark's functions to Connect
        spark = _reach(url)
        stack.callback(_close_once, spark, spark.stop)
        for key, value in (defaults | wanted).items():
            try:
                spark.conf.set(key, value)
            except Exception as error:
                if key in wanted:
                    raise InputError(
                        f"--spark {key}: a Spark Connect client cannot change this. Set it where "
                        "the server is started."
                    ) from error
                log.debug("The server keeps its own %s", key)
        yield spark


def _close_once(spark: Any, close: Callable[[], None]) -> None:
    """PySpark closes a session's client again when it is garbage. That shuts down a thread pool
    which all sessions share, and deadlocks if the collector runs while another one submits to it.
    """
    try:
        close()
    finally:
        spark.client.close = lambda: None


def _reach(url: str) -> Any:
    from pyspark.sql.connect.session import SparkSession

    address = url.partition("/;")[0]  # what follows may hold a token
    spark: Any = None
    try:
        spark = SparkSession.builder.remote(url).create()
        patient = spark.client.get_retry_policies()
        spark.client.set_retry_policies([])  # they would try a wrong address for ten minutes
        log.debug("Spark %s at %s", spark.version, address)
    except Exception as error:
        log.debug("%s", error)
        if spark is not None:
            _close_once(spark, spark.client.close)
        raise InputError(
            f"no Spark Connect server answers at {address}, or it refuses this client. Check "
            "--remote, which is sc://HOST:PORT and then any /;token=..., and that the server runs."
        ) from error
    spark.client.set_retry_policies(patient)
    return spark


def require_server(spark: "SparkSession") -> None:
    if _is_too_old(spark.version):
        raise InputError(
            f"the Spark Connect server runs Spark {spark.version}, and lexspark needs 4.1 there. "
            "Upgrade it, or use spark-submit or a classic session."
        )


@contextmanager
def _local_server(
    master: str,
    settings: SparkSettings,
    packages: Collection[str],
    light: bool,
    paths: Collection[str],
) -> Iterator[str]:
    """Its URL. Pyspark's own would lack our jars, and listen on every address at one fixed port."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    # The token keeps the machine's other users out.
    token = secrets.token_hex()
    server = (
        "spark.plugins=org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address=127.0.0.1",
        f"spark.connect.grpc.binding.port={port}",
    )
    given = [f"{key}={value}" for key, value in _submitted().items() if key != "spark.remote"]
    own = replace(settings, remote=None, master=master, spark=(*settings.spark, *given, *server))
    with _variable("SPARK_CONNECT_AUTHENTICATE_TOKEN", token):
        # The JVM of `spark-submit --remote` lacks the server's classes, so we start another.
        with _variable(_REMOTE, None), _variable(_MODE, None), _variable(_GATEWAY, None):
            classic = start_session(own, packages, light, paths)
        try:
            yield f"sc://localhost:{port}"
        finally:
            classic.stop()


@contextmanager
def _variable(name: str, value: str | None) -> Iterator[None]:
    def assign(new: str | None) -> None:
        if new is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = new

    before = os.environ.get(name)
    assign(value)
    try:
        yield
    finally:
        assign(before)
