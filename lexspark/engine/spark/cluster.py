"""Spark as the stages use it: started on first need, with a scratch folder that all share."""

import os
import re
import sys
import tempfile
import uuid
from collections.abc import Callable, Collection, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

from lexspark.config.spark import SparkSettings
from lexspark.engine import machine
from lexspark.engine.exchange import Mail
from lexspark.engine.processes import ProcessRunner
from lexspark.engine.progress import progress
from lexspark.engine.runner import Item, LocalRunner, Result, Runner, Sent, Target, in_waves
from lexspark.engine.scratch import Arrays, FolderScratch, MemoryScratch, Scratch, SpillingScratch
from lexspark.engine.spark.connect import connected, remote_url, require_connect, require_server
from lexspark.engine.spark.jars import jars_for, spark_version
from lexspark.engine.spark.java import require_java
from lexspark.engine.spark.jobs import Jobs, is_connect, jobs_of
from lexspark.engine.spark.needs import require_needs
from lexspark.engine.spark.session import is_local, start_session
from lexspark.engine.spark.tasks import ITEMS_PER_TASK, TASKS_PER_CORE, Preparation, Tasks
from lexspark.errors import InputError
from lexspark.storage import files
from lexspark.storage.stores import spark_path, task_environment

if TYPE_CHECKING:
    import pyarrow as pa
    from pyspark.sql import DataFrame, SparkSession

_TOKENS_PER_TASK = 4_000_000
_MAIL_BYTES = 640 << 20
_MOST_EXECUTORS = 500  # to plan for, where dynamic allocation sets no lower limit


def _running_session(remote: str | None) -> "SparkSession | None":
    """The one that this process has already, unless the user asks for another kind."""
    from pyspark.sql import SparkSession

    if "SPARK_CONNECT_MODE_ENABLED" in os.environ and is_connect(
        found := SparkSession.getActiveSession()
    ):
        return found
    return None if remote else SparkSession._instantiatedSession


def _literal(path: str) -> str:
    """Spark would take it for a pattern."""
    return re.sub(r"([\\*?\[\]{}])", r"\\\1", spark_path(path))


def _receive_nothing(receive: Callable[[Target, Arrays], Result], target: Target) -> Result:
    return receive(target, {})


class Cluster:
    """A `Runner` on Spark. A session given by the caller is never stopped or reconfigured."""

    def __init__(
        self,
        settings: SparkSettings,
        spark: "SparkSession | None" = None,
        packages: Collection[str] = (),
        scratch_parent: str | None = None,
    ) -> None:
        self.packages = set(packages)  # names in jars.PACKAGES; fixed once Spark starts
        self._settings = settings
        self._scratch_parent = settings.scratch or scratch_parent
        self._paths: list[str] = []
        if settings.scratch:
            files.require_writable(files.join(settings.scratch, uuid.uuid4().hex))
        if self._scratch_parent and self.packages:  # tasks reach it without Spark SQL
            self.reach(self._scratch_parent)
        self._given, self._checked = spark, False
        self._remote = remote_url(settings) if spark is None else None
        if self._remote:
            require_connect()
        self._own = ExitStack()  # stops what we started
        self._background = ThreadPoolExecutor(1)
        self._starting: Future[SparkSession] | None = None

    def reach(self, path: str) -> None:
        """Call before Spark starts, for a path that Spark SQL will read or write."""
        self._paths.append(path)

    def start(self, light: bool = False) -> None:
        """Begin to start Spark, so that the driver's own work can overlap it.

        A `light` JVM is tuned for many small queries, and is slower on large ones.
        """
        if self._given is None and self._starting is None:
            self._given = _running_session(self._remote)
            if self._given is None:
                self._starting = self._background.submit(self._open, light)
        if self._given is not None and not self._checked:
            self._check(self._given)
            self._checked = True

    def _open(self, light: bool) -> "SparkSession":
        if self._remote:
            opening = connected(self._remote, self._settings, self.packages, light, self._paths)
            self._check(spark := self._own.enter_context(opening))
        else:
            spark = start_session(self._settings, self.packages, light, self._paths)
            self._own.callback(spark.stop)
        return spark

    def _check(self, spark: "SparkSession") -> None:
        if is_connect(spark):
            require_server(spark)
        if self.packages:
            require_needs(spark, "delta" in self.packages, map(spark_path, self._paths))

    @property
    def is_connect(self) -> bool:
        if self._given is not None:
            return is_connect(self._given)
        return bool(self._remote) or is_connect(_running_session(None))

    def require_classic(self, what: str, remedy: str = "") -> None:
        if self.is_connect:
            raise InputError(
                f"{what} does not work through Spark Connect. Use spark-submit or a classic "
                f"session{remedy}."
            )

    @property
    def is_asked_for(self) -> bool:
        """Whether the user named a Spark, or started one."""
        named = self._settings.master or any("spark.master=" in s for s in self._settings.spark)
        return bool(named or self._remote or "PYSPARK_GATEWAY_PORT" in os.environ)

    def expect(self, size: int) -> None:
        """Start early for array work that `runner_for` will send to Spark."""
        if self.runner_for(size) is self:
            self.start(light=True)

    def prepare(self, light: bool, probe: str | None = None) -> None:
        """Before work that may need no Spark, so that a faulty set-up shows on the first night.

        That night names a file as `probe`. The user's Spark settings are then tried, and if the
        file is on a store, Spark's own connector must read it.
        """
        if self._given is None and "pyspark.sql" in sys.modules and not self._starting:
            self._given = _running_session(self._remote)
        on_store = probe is not None and files.is_remote(probe)
        if self._stays_off_spark and not on_store and not (probe and self._settings.spark):
            require_java(spark_version())
            for name in self.packages:
                jars_for(name, self._settings)
        else:
            self.start(light)
            spark = self.spark
            if probe and on_store:
                spark.read.text(_literal(probe)).first()

    @property
    def spark(self) -> "SparkSession":
        self.start()
        return self._starting.result() if self._starting else self._given  # type: ignore[return-value]

    @cached_property
    def scratch(self) -> FolderScratch:
        return FolderScratch.create(self._scratch_parent or tempfile.gettempdir())

    @cached_property
    def _jobs(self) -> Jobs:
        return jobs_of(self.spark)

    @property
    def cores(self) -> int:
        """To plan for. Dynamic allocation brings executors only if there are tasks for them."""
        if self._stays_off_spark and not self._starting:
            return machine.cores()
        cores = self._jobs.cores()
        if self._setting("spark.dynamicAllocation.enabled", "false").lower() != "true":
            return cores
        executors = int(self._setting("spark.dynamicAllocation.maxExecutors", _MOST_EXECUTORS))
        each = int(self._setting("spark.executor.cores", 1))
        return max(cores, min(executors, _MOST_EXECUTORS) * each)

    def _setting(self, key: str, default: object) -> str:
        try:
            return str(self.spark.conf.get(key, str(default)))
        except Exception:  # a serverless platform hides its settings
            return str(default)

    @property
    def transit(self) -> FolderScratch:
        return self.scratch

    def runner_for(self, size: int) -> Runner:
        """For few tokens or n-grams, the driver's threads are done before Spark has scheduled.

        They are also faster than a local Spark of our own, whatever the size.
        """
        is_small = size <= self._settings.driver_work
        return self._threads() if is_small or self._stays_off_spark else self

    def python_runner(self, tasks: int) -> Runner:
        """For tasks that hold the GIL. A single small one is not worth starting a worker for."""
        if tasks <= 1 and self._settings.driver_work:
            return self._threads()
        return ProcessRunner(self.scratch) if self._stays_off_spark else self

    def reader_of(self, paths: Iterable[str], tasks: int) -> Runner:
        """`python_runner` for the user's files. A Connect server does not see the client's disk."""
        local = self.is_connect and not all(map(files.is_remote, paths))
        return self._threads() if local else self.python_runner(tasks)

    def _threads(self) -> Runner:
        return LocalRunner(self.scratch, mailboxes=self._mailboxes)

    @cached_property
    def _mailboxes(self) -> Scratch:
        """A block for each sender and shard suits memory or a disk, but not an object store."""
        if files.is_remote(self.scratch.folder):
            return MemoryScratch()
        return SpillingScratch(self.scratch.folder, min(machine.memory_bytes() // 16, _MAIL_BYTES))

    @property
    def _stays_off_spark(self) -> bool:
        """Whether kernels run without Spark, as it would be our own, on this machine's disk."""
        own = self._given is None and not self.is_asked_for and self._settings.driver_work > 0
        return own and not files.is_remote(self.scratch.folder)

    def partitions_for(self, tokens: int) -> int:
        """Enough tasks to keep each small, and no more than the work can repay."""
        return max(-(-tokens // _TOKENS_PER_TASK), min(self.cores, 1 + tokens // 500_000))

    def map(
        self, label: str, task: Callable[[Item], Result], items: Sequence[Item]
    ) -> list[Result]:
        if not items:
            return []
        with progress(label, self._status), self._jobs.named(label):
            return self._tasks().map(task, items)

    def stream(
        self, label: str, task: Callable[[Item], Result], items: Iterable[Item]
    ) -> Generator[Result, None, None]:
        return in_waves(self, label, task, items, TASKS_PER_CORE * ITEMS_PER_TASK * self.cores)

    def exchange(
        self,
        label: str,
        send: Callable[[Item], tuple[Mail, Sent]],
        items: Iterable[Item],
        receive: Callable[[Target, Arrays], Result],
        targets: Sequence[Target],
        settled: Callable[[Sent], None] | None = None,
    ) -> tuple[list[Sent], list[Result]]:
        """One job around Spark's shuffle, which repeats the senders that an executor took along."""
        if not (listed := list(items)):
            return [], self.map(label, partial(_receive_nothing, receive), targets)
        with progress(label, self._status), self._jobs.named(label):
            sent, results = self._tasks().exchange(send, listed, receive, targets)
        if settled:
            for each in sent:
                settled(each)
        return sent, results

    def _tasks(self) -> Tasks:
        if self._scratch_parent is None and not is_local(self._setting("spark.master", "")):
            raise InputError("on a cluster, give --scratch: a folder that every node shares.")
        return Tasks(self._jobs, self.cores, Preparation(task_environment(), self.scratch))

    def _status(self) -> str:
        return self._jobs.status()

    def read(self, paths: Sequence[str], schema: str) -> "DataFrame":
        """Parquet files that tasks left in the scratch folder."""
        from pyspark.sql import functions as F

        if not paths:
            columns = [column.strip().split(" ", 1) for column in schema.split(",")]
            return self.spark.range(0).select([F.lit(None).cast(t).alias(n) for n, t in columns])
        return self.spark.read.schema(schema).parquet(*map(_literal, paths))

    def frame(self, table: "pa.Table", schema: str) -> "DataFrame":
        """A table of the driver's as a DataFrame, with no Python worker involved."""
        return self.read([self.scratch.save_table(table)], schema)

    def export(self, frame: "DataFrame", label: str, rows_per_file: int = 0) -> list[str]:
        """Write a DataFrame to scratch Parquet files for array kernels, a file a partition."""
        folder = files.join(self.scratch.folder, uuid.uuid4().hex)
        with progress(label, self._status):
            writer = frame.write.option("maxRecordsPerFile", rows_per_file)
            if not files.can_rename(folder):
                # A rename is a copy there, and by default the driver makes one for each file in
                # turn. Tasks may place their own, as nobody reads the folder before the job ends.
                writer = writer.option("mapreduce.fileoutputcommitter.algorithm.version", "2")
            writer.option("parquet.enable.dictionary", "false").parquet(spark_path(folder))
        return [files.join(folder, n) for n in files.names_in(folder) if n.startswith("part-")]

    def collect(self, frame: "DataFrame", label: str) -> "pa.Table":
        """A DataFrame that fits on the driver, as one Arrow table."""
        import pyarrow as pa

        return pa.concat_tables(map(self.scratch.load_table, self.export(frame, label)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._background.shutdown()
            self._own.close()
        finally:
            if "scratch" in self.__dict__:
                self.scratch.remove()
