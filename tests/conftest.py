import os

import pytest
from hypothesis import HealthCheck, settings

from lexspark.config.spark import SparkSettings
from tests.pipeline.fixtures import (  # noqa: F401
    cli,
    example_warehouse,
    finished_example,
    restore_logging,
)
from tests.platforms.nights import two_nights  # noqa: F401
from tests.storage.stores.fixtures import (  # noqa: F401
    azure_service,
    gcs_service,
    remote_folder,
)
from tests.support import require_servers, unavailable

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def spark():
    """The suite's one Spark session. Commands run in this process find it and leave it running.

    With LEXSPARK_TEST_CONNECT set, it is a client of a local Spark Connect server.
    """
    from lexspark.engine.spark.connect import connected
    from lexspark.engine.spark.jars import spark_version
    from lexspark.engine.spark.session import start_session

    if "LEXSPARK_TEST_CONNECT" in os.environ:
        with connected("local[2]", SparkSettings(), {"delta"}, light=True) as session:
            yield session
        return
    packages = {"delta", "nlp"} if spark_version().startswith("3.") else {"delta"}
    session = start_session(SparkSettings(master="local[2]"), packages, light=True)
    yield session
    session.stop()


@pytest.fixture(scope="module")
def s3_service():
    from rig import s3_server

    with s3_server() as server:
        yield server


@pytest.fixture(scope="session")
def hdfs_service(tmp_path_factory):
    import hadoop

    require_servers()
    if reason := hadoop.missing():
        unavailable(reason)
    with hadoop.Hdfs(tmp_path_factory.mktemp("hadoop")) as running:
        yield running
