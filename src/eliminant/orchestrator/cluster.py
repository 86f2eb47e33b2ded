"""The same orders on Dask distributed. Workers need the package and an engine; only the client has the store."""

import atexit
import queue
import shutil
import tempfile
import threading
import uuid
from pathlib import Path
from typing import Any

from eliminant import __version__
from eliminant.backends.watchdog import POLL_SECONDS
from eliminant.errors import EngineError, InputError
from eliminant.orchestrator.task import Order, Report, Task
from eliminant.orchestrator.worker import Worker

_CONNECT_SECONDS = 15
_POLLS_BETWEEN_HEADCOUNTS = 40
_threads = threading.local()


def _carry_out(order: Order, client_version: str) -> Report:
    from distributed import get_worker
    from distributed.worker import thread_state

    if client_version != __version__:
        return Report(error=InputError(f"a Dask worker has eliminant {__version__}, and the client {client_version}"))
    host, key = get_worker(), thread_state.key
    if not hasattr(_threads, "worker"):
        _threads.worker = Worker(Path(tempfile.mkdtemp(prefix="eliminant-", dir=host.local_directory)))
        atexit.register(shutil.rmtree, _threads.worker.folder, ignore_errors=True)

    def cancelled() -> bool:
        return getattr(host.state.tasks.get(key), "state", "cancelled") == "cancelled"

    report: Report = _threads.worker.carry_out(order, cancelled)
    return report


class DaskExecutor:
    def __init__(self, scheduler: Any) -> None:
        """`scheduler` is an address or a `distributed.Client`, which is then left open."""
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask; install eliminant with its extra 'cluster'") from None
        self._owned = isinstance(scheduler, str)
        try:
            self._client = (
                Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False) if self._owned else scheduler
            )
        except (ValueError, TypeError) as error:
            raise InputError(f"'{scheduler}' is not the address of a Dask scheduler: {error}") from None
        except OSError as error:
            raise EngineError(f"cannot reach the Dask scheduler: {error}") from None
        self._orders: dict[Any, Order] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._polls = 0
        self._count_threads()

    def submit(self, order: Order) -> None:
        name = f"{order.task.function.__name__}-{uuid.uuid4().hex}"
        future = self._client.submit(_carry_out, order, __version__, key=name)
        self._orders[future] = order
        future.add_done_callback(self._ended.put)

    def collect(self) -> list[tuple[Order, Report]]:
        self._polls += 1
        if self._polls % _POLLS_BETWEEN_HEADCOUNTS == 0:
            self._count_threads()
        try:
            future = self._ended.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return []
        if future not in self._orders:
            return []  # It was cancelled.
        try:
            report = future.result()
        except Exception as error:
            report = Report(error=EngineError(f"a Dask worker failed: {error!r}"))
        return [(self._orders.pop(future), report)]

    def cancel(self, task: Task) -> None:
        for future in [future for future, order in self._orders.items() if order.task == task]:
            del self._orders[future]
            future.cancel()

    def close(self) -> None:
        if self._client.status == "running":
            self._client.cancel(list(self._orders))
        if self._owned:
            self._client.close(timeout=1)

    def _count_threads(self) -> None:
        """Workers come and go. One order more than threads hides the round trip to the scheduler."""
        try:
            self.slots = sum(self._client.nthreads().values()) + 1
        except Exception as error:
            raise EngineError(f"lost the Dask scheduler: {error!r}") from None
