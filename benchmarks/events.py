"""What Spark's event log says of each job."""

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Job:
    label: str
    started: float  # seconds since 1970
    shuffled: int = 0  # bytes that its tasks wrote to the shuffle
    returned: int = 0  # bytes that they sent to the driver
    repeated: int = 0  # tasks that failed, or whose output was lost
    lost_executors: int = 0


def log_settings(folder: Path) -> list[str]:
    folder.mkdir(exist_ok=True)
    return ["spark.eventLog.enabled=true", f"spark.eventLog.dir={folder.as_uri()}"]


def read_jobs(folder: Path) -> list[Job]:
    (path,) = folder.glob("[!.]*")
    jobs, by_stage = [], dict[int, Job]()
    for event in map(json.loads, path.read_text().splitlines()):
        if event["Event"] == "SparkListenerJobStart":
            label = event["Properties"].get("spark.job.description", "")
            jobs.append(Job(label, event["Submission Time"] / 1000))
            by_stage |= dict.fromkeys(event["Stage IDs"], jobs[-1])
        elif event["Event"] == "SparkListenerExecutorRemoved" and jobs:
            jobs[-1].lost_executors += 1
        elif event["Event"] == "SparkListenerTaskEnd":
            job = by_stage[event["Stage ID"]]
            if event["Task End Reason"]["Reason"] != "Success":
                job.repeated += 1
            elif metrics := event.get("Task Metrics"):
                job.shuffled += metrics["Shuffle Write Metrics"]["Shuffle Bytes Written"]
                job.returned += metrics["Result Size"]
    return jobs
