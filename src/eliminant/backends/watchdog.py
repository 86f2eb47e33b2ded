"""Limits on a running process and its children: time, memory, and signs of life."""

import ctypes
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from eliminant.errors import EngineError, LimitError, TimeLimitError

POLL_SECONDS = 0.05
# Polls are counted, not seconds, so that suspending the whole machine does not look like a hang.
_POLLS_BETWEEN_LOOKS = 10
_LOOKS_WHILE_STOPPED = 3
_LOOKS_WHILE_IDLE = 120
_FAIR_SHARE = 0.5
_LONGEST_OVERTIME = 0.5


class OverBudget(Exception):
    """An attempt used up its own share of time. The caller has another way."""


@dataclass
class Watchdog:
    """`deadline` is on the `time.monotonic` clock. `budget` is in seconds of the engine's work."""

    deadline: float | None = None
    memory: int | None = None
    budget: float | None = None
    cancelled: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        self._polls = self._stopped = self._idle = 0
        self._cpu, self._cpu_at_start = -1.0, 0.0

    def begin(self, pid: int) -> None:
        """Call this when a process that has worked before is given new work."""
        if self.budget is not None:
            self._cpu_at_start = _processor_seconds(pid) or 0.0

    def check(self, pid: int, title: str) -> None:
        """Call this every POLL_SECONDS while the process should be working."""
        self._polls += 1
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise TimeLimitError("the time limit was reached")
        if self.budget is not None and self._has_used(self.budget, pid):
            raise OverBudget
        if self.cancelled and self.cancelled():
            raise LimitError("the task was cancelled")
        look = self._polls % _POLLS_BETWEEN_LOOKS == 0
        if not (look or self.memory):
            return
        import psutil

        try:
            process = psutil.Process(pid)
            family = [process, *process.children(recursive=True)]
            used = sum(member.memory_info().rss for member in family)
            cpu = sum(sum(member.cpu_times()[:2]) for member in family)
            stopped = process.status() == psutil.STATUS_STOPPED
        except psutil.Error:
            return  # One of them has just ended.
        if self.memory and used > self.memory:
            raise LimitError(
                f"{title} used {used / 2**20:.0f} MB, above the memory limit of {self.memory / 2**20:.0f} MB"
            )
        if look:
            self._stopped = self._stopped + 1 if stopped else 0
            self._idle, self._cpu = self._idle + 1 if cpu == self._cpu else 0, cpu
            if self._stopped >= _LOOKS_WHILE_STOPPED or self._idle >= _LOOKS_WHILE_IDLE:
                raise EngineError(
                    f"{title} hung: it {'was stopped' if stopped else 'used no processor time for a minute'}"
                )

    def _has_used(self, budget: float, pid: int) -> bool:
        """An engine that had to wait for a processor gets longer, so that a busy machine takes the same route."""
        overtime = self._polls * POLL_SECONDS - budget
        if overtime < 0:
            return False
        used = _processor_seconds(pid)
        return used is None or used - self._cpu_at_start >= _FAIR_SHARE * budget or overtime >= _LONGEST_OVERTIME


def _processor_seconds(pid: int) -> float | None:
    """From the POSIX clock of a process, where there is one: psutil counts in steps of 10 ms."""
    clock = ctypes.c_int()
    with suppress(AttributeError, OSError):
        if ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)) == 0:
            return time.clock_gettime(clock.value)
    return None


def dying_with_parent(parent: int | None = None) -> Callable[[], None]:
    """A function for a new child to call, so that it cannot outlive `parent`, by default this process, even after
    `kill -9`.

    Linux is asked to kill it. Elsewhere an engine ends on the hang-up of its terminal, and a worker on end of input.
    """
    parent = parent or os.getpid()
    prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

    def arrange() -> None:
        if prctl:
            prctl(1, signal.SIGKILL, 0, 0, 0)  # PR_SET_PDEATHSIG
        if os.getppid() != parent:
            os._exit(1)

    return arrange
