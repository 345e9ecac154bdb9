"""The errors that users see. Each message names the place and the remedy."""

import importlib
import re
from types import ModuleType
from typing import Any


class LexsparkError(Exception):
    """The run failed."""

    exit_code = 1


class InputError(LexsparkError):
    """Bad usage, config, input or installation: the user can put it right."""

    exit_code = 2


class ReleaseHeld(LexsparkError):
    """The gate held a release back. `result` has the run's figures."""

    exit_code = 3

    def __init__(self, message: str, result: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.result = result


class StoreError(LexsparkError):
    """A store on the network failed. That is never the fault of a file's content."""


class StoreRefusal(StoreError):
    """The store lacks the bucket or denies access, or its client is not installed."""

    exit_code = 2


def import_extra(module: str, extra: str, feature: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f'{feature} needs {module}. Install it, on any executors too: pip install ".[{extra}]"'
        ) from error


_REMEDIES = {
    "No space left on device": (
        "the disk is full. Free some space, or point --scratch (else TMPDIR) and the output at a "
        "larger disk."
    ),
    "No space available in any of the local directories": (
        "a YARN node has no disk that it may use. By default it refuses one that is over 90% "
        "full, so free some space on the nodes."
    ),
    "OutOfMemoryError": (
        "Spark ran out of memory. Raise spark.driver.memory, or on a cluster "
        "spark.executor.memory, with --spark KEY=VALUE."
    ),
    "No module named 'lexspark'": (
        "the executors' Python lacks lexspark. Install it there, or ship it: see "
        "`lexspark package --help`."
    ),
}
# Hadoop's connectors fail inside the JVM, so their failures arrive as text.
_STORE_REMEDIES = {
    "NoSuchBucket|ContainerNotFound|FilesystemNotFound|(?i:bucket|container).* not (found|exist)": (
        "Spark found no such bucket or container. Make it, or check the path and the endpoint."
    ),
    "AccessDenied|AccessControlException|InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken"
    "|NoAuthWithAWSException|KeyProviderException|No credentials found|Permission denied"
    "|AuthorizationPermissionMismatch|AuthenticationFailed|401 Unauthorized|403 Forbidden": (
        "the store refused Spark access. Check the credentials of the driver and the executors, "
        "and that they may list, read, write and delete there."
    ),
    "SlowDown|ServiceUnavailable|Unable to execute HTTP request|ConnectException"
    "|UnknownHostException|SocketTimeoutException": (
        "the store did not answer Spark, even after retries. Check its address and the network, "
        "then run again: finished stages are kept."
    ),
}
_STORE_PATH = re.compile(r"\b(?:s3a?|gs|hdfs|abfss?|wasbs?)://[^\s'\",;]*[^\s'\",;:.)]")
_CONNECTORS = {
    r"hadoop\.fs\.s3a\.": "S3",
    r"cloud\.hadoop\.": "Google Cloud Storage",
    r"hadoop\.fs\.azure": "Azure Storage",
    r"hadoop\.hdfs\.": "HDFS",
}
_HDFS_INODE = re.compile(r'AccessControlException.*inode="([^"]+)"')
_LOCAL_DENIAL = re.compile(
    r"(?m)AccessDeniedException: (?:file:)?([^\n:]+)$"
    r"|Exception: (?:file:)?([^\n]+) \(Permission denied\)"
    r"|Permission denied: '([^\n]+?)'"
    r"|Failed to [^\n']+'([^\n]+)'[^\n]*Permission denied"
)
_NO_CONNECTOR = re.compile(r'No FileSystem for scheme "?(\w+)|Class (\S+FileSystem)\S* not found')
# YARN gives its reason on the line after Spark's exception, behind the time.
_YARN_REASON = re.compile(r"Failing this attempt\.\s*Diagnostics: (?:\[[^\]\n]*\])?(.+)")


def _remote_place(text: str) -> str | None:
    """A remote store is blamed only if the text names a path on it, or its connector."""
    if inode := _HDFS_INODE.search(text):
        return f"hdfs://{inode[1]}"
    if path := _STORE_PATH.search(text):
        return path[0]
    return next((store for sign, store in _CONNECTORS.items() if re.search(sign, text)), None)


def _about_storage(text: str) -> str | None:
    if denied := _LOCAL_DENIAL.search(text):
        return (
            f"{next(filter(None, denied.groups()))}: permission was denied on this local path. Let "
            "the user of the driver and of the executors read the input, and write the warehouse "
            "and --scratch."
        )
    if lacking := _NO_CONNECTOR.search(text):
        return (
            f"this Spark session has no connector for {lacking[1] or lacking[2]}. Start it with "
            "the jar that docs/storage.md names for the store, or let lexspark start it."
        )
    if place := _remote_place(text):
        for symptom, remedy in _STORE_REMEDIES.items():
            if re.search(symptom, text):
                return f"{place}: {remedy}"
    return None


def explain(error: Exception) -> LexsparkError:
    """One line for any other exception, also one that crossed from an executor as text."""
    if isinstance(error, MemoryError):
        return LexsparkError(
            "this process ran out of memory. Give it more, or a smaller input; `mix` and `prune` "
            "can keep a model on disk with --scratch."
        )
    text = str(error)
    if ours := re.findall(r"^lexspark\.[\w.]+\.(\w+): (.+)$", text, re.MULTILINE):
        kinds = {kind.__name__: kind for kind in (InputError, StoreError, StoreRefusal)}
        return kinds.get(ours[-1][0], LexsparkError)(ours[-1][1])
    for symptom, remedy in _REMEDIES.items():
        if re.search(symptom, text):
            return LexsparkError(remedy)
    if about_storage := _about_storage(text):
        return LexsparkError(about_storage)
    # The last unindented line of a Python or JVM trace is its root cause.
    causes = re.findall(r"^(?:Caused by: |: )?([\w.]+(?:Error|Exception): .+)$", text, re.MULTILINE)
    cause = causes[-1] if causes else f"{type(error).__name__}: {text.strip()}".splitlines()[0]
    if reason := _YARN_REASON.search(text):
        cause = f"YARN gave up on the application: {reason[1].strip().rstrip('.')}"
    return LexsparkError(f"{cause[:500]} (--verbose shows the trace).")
