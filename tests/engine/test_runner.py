import time
from functools import partial

import pytest

from lexspark.engine.runner import LocalRunner, in_waves

RUNNER = LocalRunner(threads=2)
both_ways = pytest.mark.parametrize("stream", [RUNNER.stream, partial(in_waves, RUNNER, size=16)])


@both_ways
@pytest.mark.parametrize("count", [0, 1, 16, 100])
def test_a_stream_keeps_the_order_and_stays_near_the_caller(stream, count):
    started = []

    def square(number):
        started.append(number)
        return number * number

    results = []
    for result in stream("squaring", square, range(count)):
        assert len(started) - len(results) <= 32
        results.append(result)
    assert results == [number * number for number in range(count)]


@both_ways
def test_no_task_outlives_a_caller_that_gives_up(stream):
    started, ended = [], []

    def work(number):
        started.append(number)
        time.sleep(0.002)
        ended.append(number)

    waves = stream("working", work, range(100))
    next(waves)
    waves.close()
    assert len(started) == len(ended) < 100
