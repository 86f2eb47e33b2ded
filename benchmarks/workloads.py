"""Workloads that need the inside of the package. run.py starts each in a process of its own."""

import sys
import time

import eliminant
from eliminant.orchestrator import codec, runs
from eliminant.orchestrator.settings import Settings
from eliminant.orchestrator.store import Store
from eliminant.orchestrator.task import Task


def many_tasks(count):
    """Tasks that do no work, so that only the cost of scheduling and recording is left."""
    with runs.running(Settings(), "many tasks", {"count": count}) as runner:
        outcomes = runner.stream("counting", (Task(abs, (-number,)) for number in range(count)), count)
        assert sum(outcome.value for outcome in outcomes) == count * (count - 1) // 2


def recording_share():
    """Print the seconds that the main process spends on the store and on encoding, during the spatial run."""
    spent = [0.0]

    def timed(function):
        def wrapper(*arguments):
            started = time.perf_counter()
            try:
                return function(*arguments)
            finally:
                spent[0] += time.perf_counter() - started

        return wrapper

    Store.query, Store.close = timed(Store.query), timed(Store.close)
    codec.dumps, codec.loads = timed(codec.dumps), timed(codec.loads)
    eliminant.eliminate("spatial", "a33")
    print(spent[0])


if __name__ == "__main__":
    globals()[sys.argv[1]](*map(int, sys.argv[2:]))
