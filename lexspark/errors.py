"""The errors that users see. Each message names the place and the remedy."""

import re


class LexsparkError(Exception):
    """The run failed."""

    exit_code = 1


class InputError(LexsparkError):
    """Bad usage, config, input or installation: the user can put it right."""

    exit_code = 2


_REMEDIES = {
    "No space left on device": (
        "the disk is full. Free some space, or point --scratch and the output at a larger disk."
    ),
    "OutOfMemoryError": (
        "Spark ran out of memory. Raise spark.driver.memory, or on a cluster "
        "spark.executor.memory, with --spark KEY=VALUE."
    ),
    "No module named 'lexspark'": (
        "the executors' Python lacks lexspark. Install it there, or ship it: see "
        "`lexspark package --help`."
    ),
    "NoSuchBucket|NO_SUCH_BUCKET|[Bb]ucket \\S+ not found": (
        "the S3 bucket does not exist. Make it, or check the path and AWS_ENDPOINT_URL."
    ),
    r"AccessDeniedException: (?:file:)?/|Permission denied": (
        "permission was denied on a local path. Let the user of the driver and of the executors "
        "read the input, and write the warehouse and --scratch (--verbose shows the path)."
    ),
    "AccessDenied|ACCESS_DENIED|InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken"
    "|HTTP status 403|Unable to locate credentials|NoAuthWithAWSException": (
        "S3 refused access. Check the AWS credentials of the driver and the executors, and that "
        "they may list, read, write and delete there."
    ),
    "NETWORK_CONNECTION|SERVICE_UNAVAILABLE|SLOW_DOWN|SlowDown|ServiceUnavailable"
    "|HTTP status 5|Could not connect to the endpoint|Unable to execute HTTP request": (
        "S3 did not answer, even after retries. Check AWS_ENDPOINT_URL and the network, then run "
        "again: finished stages are kept."
    ),
}


def explain(error: Exception) -> LexsparkError:
    """One line for any other exception, also one that crossed from an executor as text."""
    text = str(error)
    if ours := re.search(r"^lexspark\.errors\.(\w+): (.+)$", text, re.MULTILINE):
        return (InputError if ours[1] == "InputError" else LexsparkError)(ours[2])
    for symptom, remedy in _REMEDIES.items():
        if re.search(symptom, text):
            return LexsparkError(remedy)
    # The last unindented line of a Python or JVM trace is its root cause.
    causes = re.findall(r"^(?:Caused by: |: )?([\w.]+(?:Error|Exception): .+)$", text, re.MULTILINE)
    cause = causes[-1] if causes else f"{type(error).__name__}: {text.strip()}".splitlines()[0]
    return LexsparkError(f"{cause[:500]} (--verbose shows the trace).")
