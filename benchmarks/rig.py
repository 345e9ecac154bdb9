"""A standalone Spark cluster and an S3 server, both on loopback, for tests and the fault script."""

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
import venv
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest import mock

import psutil
import pyspark

from lexspark.engine.spark.package import write_package
from lexspark.storage.stores import s3

ROOT = Path(__file__).parent.parent
_SPARK = Path(pyspark.__file__).parent
QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_for(condition: Callable[[], object], what: str, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.02)


def kill(process: subprocess.Popen[Any]) -> None:
    """With all its children, and with no chance to tidy up."""
    with suppress(psutil.Error):
        for each in [process, *psutil.Process(process.pid).children(recursive=True)]:
            with suppress(ProcessLookupError):
                os.kill(each.pid, signal.SIGKILL)
    process.wait()


class S3Server:
    """moto, which answers 503 while `down` is set. It has the bucket `news`."""

    def __init__(self) -> None:
        from moto.server import DomainDispatcherApplication, create_backend_app

        self.down, self.refused = False, 0
        self._moto = DomainDispatcherApplication(create_backend_app)

    def __call__(self, request: dict[str, Any], respond: Any) -> Any:
        if not self.down:
            return self._moto(request, respond)
        self.refused += 1
        respond("503 Service Unavailable", [("Content-Type", "application/xml")])
        return [b"<Error><Code>ServiceUnavailable</Code><Message>Down</Message></Error>"]


@contextmanager
def s3_server() -> Iterator[S3Server]:
    """This process's environment points at it, with dummy credentials and nothing else."""
    from werkzeug.serving import make_server

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, application := S3Server(), threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    environment = {k: value for k, value in os.environ.items() if not k.startswith("AWS_")} | {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{server.server_port}",
        "AWS_ACCESS_KEY_ID": "dummy-access-key",
        "AWS_SECRET_ACCESS_KEY": "dummy-secret-key",
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "NO_PROXY": "127.0.0.1",
        "no_proxy": "127.0.0.1",
    }
    try:
        with mock.patch.dict(os.environ, environment, clear=True):
            s3.client().create_bucket(Bucket="news")
            yield application
    finally:
        server.shutdown()


class Standalone:
    """A master and two workers, whose Python has the standard library alone."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._port, self._daemons = folder, free_port(), list[Any]()
        self.url, self.python = f"spark://127.0.0.1:{self._port}", folder / "bare/bin/python"
        venv.create(folder / "bare", symlinks=True)
        write_package(str(folder / "lexspark-env.tar"))

    def __enter__(self) -> "Standalone":
        self._start("master", "master.Master", "--port", str(self._port))
        wait_for(lambda: self._said("master", "elected leader"), "the master")
        for name in ("one", "two"):
            places = ["--cores", "1", "--memory", "1g", "--work-dir", str(self.folder / name)]
            self._start(name, "worker.Worker", *places, self.url)
        wait_for(lambda: self._said("master", "Registering worker") == 2, "the workers")
        return self

    def __exit__(self, *_: object) -> None:
        for daemon in self._daemons:
            kill(daemon)

    def _start(self, name: str, kind: str, *flags: str) -> None:
        environment = {key: os.environ[key] for key in ("PATH", "JAVA_HOME") if key in os.environ}
        environment |= {
            "SPARK_HOME": str(_SPARK),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "SPARK_LOCAL_DIRS": str(self.folder / f"{name}-local"),
            "SPARK_DAEMON_JAVA_OPTS": QUICK_JVM,
        }
        command = [str(_SPARK / "bin/spark-class"), f"org.apache.spark.deploy.{kind}"]
        command += ["--host", "127.0.0.1", "--webui-port", str(free_port()), *flags]
        with (self.folder / f"{name}.log").open("w") as log:
            self._daemons.append(
                subprocess.Popen(command, env=environment, cwd=self.folder, stdout=log, stderr=log)
            )

    def _said(self, name: str, text: str) -> int:
        return (self.folder / f"{name}.log").read_text().count(text)

    def submit(self, script: Path, *arguments: object) -> list[str]:
        """The documented recipe, with every task sent to the executors."""
        settings = {
            "spark.executorEnv.PYTHONPATH": "lexspark-env",
            "spark.pyspark.python": self.python,
            "spark.pyspark.driver.python": sys.executable,
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": "false",
            "spark.sql.shuffle.partitions": 3,
            "spark.sql.codegen.wholeStage": "false",
            "spark.executor.extraJavaOptions": QUICK_JVM,
            "spark.driver.extraJavaOptions": QUICK_JVM,
        }
        command = [
            "env",
            "-u",
            "PYSPARK_PYTHON",
            f"SPARK_HOME={_SPARK}",
            "SPARK_LOCAL_IP=127.0.0.1",
        ]
        command += [str(_SPARK / "bin/spark-submit"), "--master", self.url]
        command += ["--archives", f"{self.folder}/lexspark-env.tar#lexspark-env"]
        command += [f"--conf={key}={value}" for key, value in settings.items()]
        return [*command, str(script), *map(str, arguments)]

    def kill_executor_in_shuffle(self, running: subprocess.Popen[Any]) -> bool:
        """Kills the first executor that is seen to have written a shuffle file."""

        def written(name: str) -> set[tuple[str, str]]:
            walk = _shallow(os.walk(self.folder / f"{name}-local"))
            return {(at, n) for at, _, names in walk for n in names if n.startswith("shuffle_")}

        earlier = written("one") | written("two")  # the last application may still be ending
        while running.poll() is None:
            for name, worker in zip(("one", "two"), self._daemons[1:], strict=True):
                if written(name) - earlier:
                    for child in psutil.Process(worker.pid).children():
                        with suppress(psutil.NoSuchProcess):
                            if child.name() == "java":  # a worker also runs `rm`
                                child.kill()
                                return True
            time.sleep(0.05)
        return False


def _shallow(walk: Iterator[tuple[str, list[str], list[str]]]) -> Iterator[Any]:
    """Only into Spark's own folders, not the unpacked environment."""
    for entry in walk:
        wanted = ("spark-", "executor-", "blockmgr-")
        entry[1][:] = [name for name in entry[1] if name.startswith(wanted) or len(name) == 2]
        yield entry
