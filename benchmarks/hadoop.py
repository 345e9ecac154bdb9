"""Real HDFS and YARN on loopback, for tests. `python benchmarks/hadoop.py` fetches their jars."""

import os
import re
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Self
from xml.sax.saxutils import escape

from rig import QUICK_JVM, free_port, kill, wait_for

from lexspark.engine.spark import jars
from lexspark.engine.spark.java import require_java

# Each with the dependencies to leave out. The rest comes with Spark 3.5.
_FROM_MAVEN = {
    "org.apache.hadoop:hadoop-client-minicluster:3.3.4": ("(?!hadoop-client-minicluster).*",),
    "org.bouncycastle:bcpkix-jdk15on:1.60": (),
}
_FROM_SPARK = (
    "activation-",
    "commons-logging-",  # and not jcl-over-slf4j, which stops the NameNode
    "hadoop-client-",
    "istack-commons-runtime-",
    "jakarta.xml.bind-api-",
    "jaxb-runtime-",
    "leveldbjni-",
    "log4j-",
    "slf4j-api-",
    "snappy-",
)
_ANY_PORT = "127.0.0.1:0"


def missing() -> str | None:
    """Why the daemons cannot start here, if they cannot."""
    if not jars.spark_version().startswith("3.5."):
        return "needs the Hadoop jars of Spark 3.5"
    if not all(map(jars.cached, _FROM_MAVEN)):
        return "needs Hadoop's daemons, which `python benchmarks/hadoop.py` fetches"
    return None


def _write_site(path: Path, settings: Mapping[str, object]) -> None:
    rows = (
        f"<property><name>{name}</name><value>{escape(str(value))}</value></property>\n"
        for name, value in settings.items()
    )
    path.write_text(f"<configuration>\n{''.join(rows)}</configuration>\n")


class _Daemons:
    """A master and one worker. `conf` is the folder for clients' HADOOP_CONF_DIR."""

    _SERVICE: ClassVar[str]

    def __init__(self, folder: Path) -> None:
        self.folder, self.conf, self._path = folder, folder / "conf", os.environ["PATH"]
        self._log = folder / f"{self._SERVICE}.log"
        self.conf.mkdir(parents=True, exist_ok=True)

    def __enter__(self) -> Self:
        path = [self.conf, *(jar for each in _FROM_MAVEN for jar in jars.cached(each))]
        path += [jar for jar in jars.spark_jars().iterdir() if jar.name.startswith(_FROM_SPARK)]
        java = Path(require_java(jars.spark_version())).resolve()
        command = [str(java), *QUICK_JVM.split(), "-Xmx512m", "-cp", ":".join(map(str, path))]
        command += ["--add-opens=java.base/java.lang=ALL-UNNAMED", "-Dlog4j2.level=WARN"]
        command += [f"-Djava.io.tmpdir={self.folder}", f"-Dhadoop.log.dir={self.folder}"]
        command += [str(Path(__file__).with_name("HadoopDaemons.java")), self._SERVICE]
        environment = {
            "PATH": self._path,
            "JAVA_HOME": str(java.parents[1]),
            "HADOOP_HOME": str(self.folder),
            "SPARK_LOCAL_IP": "127.0.0.1",
        }
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                command, env=environment, cwd=self.folder, stdout=log, stderr=log
            )
        try:
            wait_for(self._ready, self._SERVICE, seconds=300)
        except BaseException:
            kill(self._process)
            raise
        return self

    def __exit__(self, *_: object) -> None:
        kill(self._process)

    def _ready(self) -> bool:
        said = self._log.read_text()
        if self._process.poll() is not None:
            raise RuntimeError(f"{self._SERVICE} did not start:\n{said[-3000:]}")
        return "READY\n" in said


class Hdfs(_Daemons):
    """A NameNode and a DataNode, at `url`. Whoever starts them is the superuser."""

    _SERVICE = "hdfs"

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.url = f"hdfs://127.0.0.1:{free_port()}"
        core = {"fs.defaultFS": self.url, "hadoop.tmp.dir": folder / "data"}
        _write_site(self.conf / "core-site.xml", core)
        ports = ("namenode.http-", "datanode.", "datanode.http.", "datanode.ipc.")
        settings = {f"dfs.{name}address": _ANY_PORT for name in ports} | {
            "dfs.datanode.hostname": "127.0.0.1",
            "dfs.replication": 1,
            "dfs.namenode.file.close.num-committed-allowed": 1,  # else a write waits 0.5 s
            "dfs.namenode.safemode.extension": 0,
            "dfs.namenode.edits.noeditlogchannelflush": "true",
            "dfs.client.block.write.locateFollowingBlock.initial.delay.ms": 50,
        }
        _write_site(self.conf / "hdfs-site.xml", settings)


class Yarn(_Daemons):
    """A ResourceManager and a NodeManager, which share the folder and the `conf` of `hdfs`.

    Containers find `programs` first on their PATH, and write to `logs`.
    """

    _SERVICE = "yarn"

    def __init__(self, hdfs: Hdfs, programs: Path) -> None:
        super().__init__(hdfs.folder)
        self.logs, self._path = self.folder / "containers", f"{programs}:{self._path}"
        roles = ("", "scheduler.", "resource-tracker.", "admin.", "webapp.")
        ports = [f"resourcemanager.{role}" for role in roles]
        ports += [f"nodemanager.{role}" for role in ("", "localizer.", "webapp.")]
        addresses = {f"{name}address": f"127.0.0.1:{free_port()}" for name in ports}
        scheduler = "org.apache.hadoop.yarn.server.resourcemanager.scheduler.fifo.FifoScheduler"
        settings = addresses | {
            "resourcemanager.hostname": "127.0.0.1",
            "resourcemanager.scheduler.class": scheduler,
            "resourcemanager.nodemanagers.heartbeat-interval-ms": 200,
            "nodemanager.hostname": "127.0.0.1",
            "nodemanager.log-dirs": self.logs,
            "nodemanager.env-whitelist": "JAVA_HOME,PATH,SPARK_LOCAL_IP",
            "nodemanager.resource.memory-mb": 65536,  # only booked: the checks are off
            "nodemanager.resource.cpu-vcores": 16,
            "scheduler.maximum-allocation-mb": 16384,
            "nodemanager.pmem-check-enabled": "false",
            "nodemanager.vmem-check-enabled": "false",
            "nodemanager.container-monitor.enabled": "false",
            "nodemanager.disk-health-checker.enable": "false",
            # One check runs at the start even so, and would refuse a disk that is 90% full.
            "nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage": 100,
        }
        _write_site(self.conf / "yarn-site.xml", {f"yarn.{k}": v for k, v in settings.items()})

    def ended(self) -> list[tuple[str, str, int]]:
        """Each application that has ended: its id, its final status and its attempts."""
        found = re.findall(r"ENDED (\S+) (\S+) (\d+)\n", self._log.read_text())
        return [(name, status, int(attempts)) for name, status, attempts in found]


if __name__ == "__main__":
    for coordinates, excludes in _FROM_MAVEN.items():
        print(*(jar.name for jar in jars.fetch(coordinates, excludes)))
