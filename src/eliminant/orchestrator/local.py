"""Worker processes on this machine. They talk over socket pairs, so no port is opened."""

import contextlib
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import deque
from pathlib import Path
from typing import Protocol

from eliminant.backends.watchdog import POLL_SECONDS, Watchdog, dying_with_parent
from eliminant.errors import EngineError
from eliminant.orchestrator.task import Order, Report, Task
from eliminant.orchestrator.worker import STOPPING_SIGNALS, serve

_GRACE_SECONDS = 0.3
_MESSAGE_SECONDS = 60


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many orders are worth having under way."""

    def submit(self, order: Order) -> None: ...

    def cancel(self, task: Task) -> None:
        """Stop the order for this very task. It gives no report."""

    def collect(self) -> list[tuple[Order, Report]]:
        """Wait a moment, and return the orders that have ended."""

    def close(self) -> None: ...


def _fork(connection: socket.socket, folder: Path, foreign: list[socket.socket]) -> int:
    """Signals wait until the child has its own handlers. The parent's would make it run the parent's clean-up."""
    die_with_parent = dying_with_parent()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOPPING_SIGNALS)
    try:
        if pid := os.fork():
            return pid
        try:
            die_with_parent()
            for other in foreign:
                other.close()
            serve(connection, folder)
        finally:
            os._exit(1)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _Process:
    def __init__(self, folder: Path, siblings: list["_Process"]) -> None:
        self.connection, theirs = socket.socketpair()
        self.order: Order | None = None
        self.watchdog = Watchdog()
        self._spawned = None
        # Forking skips the imports, but is safe only on Linux and without other threads (Jupyter has some).
        if sys.platform == "linux" and threading.active_count() == 1:
            self.pid = _fork(theirs, folder, [process.connection for process in (*siblings, self)])
        else:
            program = "from eliminant.orchestrator.worker import serve_inherited; serve_inherited()"
            self._spawned = subprocess.Popen(
                [sys.executable, "-P", "-c", program, str(theirs.fileno()), str(folder), str(os.getpid())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
            self.pid = self._spawned.pid
        theirs.close()
        self.connection.settimeout(_MESSAGE_SECONDS)
        self.reports = self.connection.makefile("rb")

    def fileno(self) -> int:
        return self.connection.fileno()

    def ask_to_end(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGTERM)

    def end(self, deadline: float) -> None:
        """Give it until `deadline` to close its engines. A long call into FLINT ignores all but SIGKILL."""
        with contextlib.suppress(OSError):
            while select.select([self], [], [], max(0.0, deadline - time.monotonic()))[0] and self.connection.recv(
                2**20
            ):
                pass
        self.reports.close()
        self.connection.close()
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(self.pid, signal.SIGKILL)
            if self._spawned:
                self._spawned.wait()
            else:
                os.waitpid(self.pid, 0)


class LocalExecutor:
    def __init__(self, jobs: int, folder: Path) -> None:
        self.slots, self._folder = jobs, folder
        self._processes: list[_Process] = []
        self._queue: deque[Order] = deque()
        self._next_check = 0.0

    def submit(self, order: Order) -> None:
        self._queue.append(order)
        self._dispatch()

    def collect(self) -> list[tuple[Order, Report]]:
        busy = [process for process in self._processes if process.order]
        ready = select.select(busy, [], [], POLL_SECONDS)[0]
        if check := time.monotonic() >= self._next_check:
            self._next_check = time.monotonic() + POLL_SECONDS
        ended = []
        for process in busy:
            try:
                if process not in ready:
                    if check:
                        process.watchdog.check(process.pid, "a worker with its engine")
                    continue
                report = pickle.load(process.reports)
            except (EOFError, OSError, pickle.UnpicklingError, EngineError) as error:
                self._processes.remove(process)
                process.end(0)
                died = EngineError("a worker process ended unexpectedly; it may have run out of memory")
                report = Report(error=error if isinstance(error, EngineError) else died)
            assert process.order
            ended.append((process.order, report))
            process.order = None
        self._dispatch()
        return ended

    def cancel(self, task: Task) -> None:
        self._queue = deque(order for order in self._queue if order.task != task)
        for process in [process for process in self._processes if process.order and process.order.task == task]:
            self._processes.remove(process)
            process.ask_to_end()
            process.end(time.monotonic() + _GRACE_SECONDS)

    def close(self) -> None:
        for process in self._processes:
            process.ask_to_end()
        deadline = time.monotonic() + _GRACE_SECONDS
        while self._processes:
            self._processes.pop().end(deadline)

    def _dispatch(self) -> None:
        while self._queue:
            process = next((process for process in self._processes if not process.order), None)
            if process is None:
                if len(self._processes) >= self.slots:
                    return
                self._processes.append(process := _Process(self._folder, self._processes))
            process.order = self._queue.popleft()
            process.watchdog = Watchdog(memory=process.order.memory)
            with contextlib.suppress(OSError):  # If it has died, `collect` finds out.
                process.connection.sendall(pickle.dumps(process.order))
