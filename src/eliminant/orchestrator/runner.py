"""Running tasks: reuse what the store has, commit the rest as it finishes, retry what fails."""

import os
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from eliminant.backends import registry
from eliminant.backends.engine import Job
from eliminant.backends.watchdog import OverBudget
from eliminant.errors import EngineError, TimeLimitError
from eliminant.orchestrator import codec
from eliminant.orchestrator.evidence import Trail
from eliminant.orchestrator.local import Executor, LocalExecutor
from eliminant.orchestrator.settings import Progress, Settings, memory_bytes
from eliminant.orchestrator.store import Record, Store, checksum
from eliminant.orchestrator.task import Order, Report, Task

TRIES_PER_ENGINE = 3
_RECENT_KEYS = 4096
_BORROWED_BATCH = 2000

Identity = tuple[str, tuple[str, ...], float | None]


class Outcome(NamedTuple):
    value: Any
    engine: str


class Runner:
    def __init__(
        self, settings: Settings, store: Store, run: str, folder: Path, report: Callable[[Progress], None]
    ) -> None:
        self.settings, self.trail = settings, Trail()
        self._store, self._run, self._folder, self._report = store, run, folder, report
        self._attempt = os.urandom(6).hex()
        self._deadline = None if settings.timeout is None else time.monotonic() + settings.timeout
        self._executor: Executor | None = None
        self._under_way: set[Identity] = set()
        self._wished: deque[Task] = deque()
        self._hopeless: dict[Identity, EngineError] = {}
        self._failures: Counter[tuple[str, str]] = Counter()
        self._programs: dict[str, tuple[str, str] | None] = {}
        self._recent: dict[tuple[str, str], None] = {}
        self._borrowed: list[str] = []

    def close(self) -> None:
        if self._executor:
            self._executor.close()
        self._note_borrowed()

    @contextmanager
    def scope(self, **changes: Any) -> Iterator[Trail]:
        """A part of the run with a trail of its own, and perhaps another backend or strategy."""
        outer_settings, outer_trail = self.settings, self.trail
        self.settings, self.trail = replace(outer_settings, **changes), Trail()
        try:
            yield self.trail
        finally:
            outer_trail.add(self.trail)
            self.settings, self.trail = outer_settings, outer_trail

    def engines_for(self, job: Job, preference: Sequence[str]) -> tuple[str, ...]:
        """The engines that may do a job: the chosen one, or under `auto` those of `preference` that can."""
        backend = self.settings.backend
        return tuple(registry.capable(job, preference if backend == "auto" else [backend]))

    def can_use(self, engine: str) -> bool:
        """Whether an engine is at hand, after installing it if that is allowed. Dask workers find their own."""
        return self.settings.scheduler is not None or self._program(engine, install=True) is not None

    def tell(self, message: str) -> None:
        self._report(Progress("", message=message))

    def check_time(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise TimeLimitError(f"the time limit of {self.settings.timeout:g} s was reached")

    def run(self, stage: str, task: Task) -> Outcome:
        return next(self.stream(stage, [task], 1))

    @contextmanager
    def head_start(self, tasks: Sequence[Task]) -> Iterator[None]:
        """Let spare workers begin tasks that the block may need: the first at once, the rest when one is idle.

        They are stopped if the block ends without them.
        """
        self._wished = deque(tasks if self.settings.worker_count > 1 else ())
        self._start_wished()
        try:
            yield
        finally:
            self._wished.clear()
            for task in tasks:
                self._stop(task)

    def give_up_after(self, task: Task, seconds: float) -> None:
        """Wait this much longer for a task with a budget. Then stop it, and record it as over its budget."""
        deadline = time.monotonic() + seconds
        while not self._find(task):
            executor = self._start(task)
            while _identity(task) in self._under_way and time.monotonic() < deadline:
                self._collect(executor)
            if _identity(task) in self._under_way:
                self._stop(task)
                self._receive(Order(task, task.first_engine), Report(error=OverBudget()))

    def map(self, stage: str, tasks: Sequence[Task]) -> list[Any]:
        return [outcome.value for outcome in self.stream(stage, tasks, len(tasks))]

    def stream(self, stage: str, tasks: Iterable[Task], total: int | None = None) -> Iterator[Outcome]:
        """Outcomes in the order of `tasks`, which may be endless.

        While the next outcome is missing, idle workers take the tasks after it. If the caller stops early, those
        that finish are committed all the same.
        """
        source, window, done = iter(tasks), deque[Task](), 0
        self._report(Progress(stage, 0, total))
        while head := window.popleft() if window else next(source, None):
            self.check_time()
            while not (record := self._find(head)):
                executor = self._start(head)
                while _identity(head) in self._under_way:
                    while len(self._under_way) < executor.slots and len(window) < 8 * executor.slots:
                        if not (ahead := next(source, None)):
                            break
                        window.append(ahead)
                        if not self._find(ahead):
                            self._start(ahead)
                    self._collect(executor)
                    self._report(Progress(stage, done, total))
            done += 1
            total = total and max(total, done)  # It may have been an estimate.
            self._count(record)
            self._report(Progress(stage, done, total))
            yield Outcome(codec.loads(record.result), record.engine)

    def _start_wished(self) -> None:
        if self._wished:
            task = self._wished.popleft()
            if not (_identity(task) in self._hopeless or _identity(task) in self._under_way or self._find(task)):
                self._start(task)

    def _collect(self, executor: Executor) -> None:
        if len(self._under_way) < executor.slots:
            self._start_wished()
        for order, report in executor.collect():
            self._receive(order, report)
        self.check_time()

    def _stop(self, task: Task) -> None:
        if self._executor and _identity(task) in self._under_way:
            self._under_way.discard(_identity(task))
            self._executor.cancel(task)

    def _find(self, task: Task) -> Record | None:
        """Under `auto` any engine's result will do. A chosen engine must have computed it itself."""
        engine, or_any = task.first_engine, self.settings.backend == "auto"
        damaged = self._store.damaged
        record = self._store.find(task.key, engine, or_any)
        if record is None and task.budget is not None:
            record = self._store.find(_given_up_key(task), engine, or_any)
        if self._store.damaged > damaged:
            self.tell("A damaged record was found in the store; its task will be computed again.")
        return record

    def _count(self, record: Record) -> None:
        if record.engine and record.result != b"null":
            self.trail.engines[record.engine] = record.version
        if (record.key, record.engine) in self._recent:
            return
        if len(self._recent) >= _RECENT_KEYS:
            self._recent.clear()
        self._recent[record.key, record.engine] = None
        if record.attempt == self._attempt:
            self.trail.computed += 1
        else:
            self.trail.reused += 1
        if record.run != self._run:
            self._borrowed.append(record.key)
            if len(self._borrowed) >= _BORROWED_BATCH:
                self._note_borrowed()

    def _note_borrowed(self) -> None:
        """Results of other runs that this one rests on must survive their deletion, and go into its export."""
        keys, self._borrowed = self._borrowed, []
        if keys:
            with self._store.transaction():
                for key in keys:
                    self._store.query("INSERT OR IGNORE INTO borrowed VALUES (?, ?)", self._run, key)

    def _start(self, task: Task) -> Executor:
        if self._executor is None:
            if self.settings.scheduler is None:
                self._executor = LocalExecutor(self.settings.worker_count, self._folder)
            else:
                from eliminant.orchestrator.cluster import DaskExecutor

                self._executor = DaskExecutor(self.settings.scheduler)
        if _identity(task) in self._hopeless:
            raise self._hopeless[_identity(task)]
        if _identity(task) not in self._under_way:
            engine = self._next_engine(task)
            if engine is None:
                raise registry.missing(task.engines[0])
            seconds_left = None if self._deadline is None else self._deadline - time.monotonic() + 1
            memory = memory_bytes(self.settings.memory)
            threads = self.settings.worker_count if self.settings.scheduler is None else 1
            self._executor.submit(Order(task, engine, self._programs.get(engine), seconds_left, memory, threads))
            self._under_way.add(_identity(task))
        return self._executor

    def _next_engine(self, task: Task) -> str | None:
        """The first engine that is at hand and has tries left. One that has failed a task goes last for all."""
        candidates = [name for name in task.engines or ("",) if self._failures[task.key, name] < TRIES_PER_ENGINE]
        candidates.sort(key=lambda name: self._failures["", name])
        for name in candidates:
            if not name or self.settings.scheduler is not None or self._program(name, install=name == task.engines[0]):
                return name
        return None

    def _program(self, name: str, install: bool) -> tuple[str, str] | None:
        if name not in self._programs:
            location = registry.locate(name, trusting=True)
            if location is None and not (install and self.settings.install):
                return None
            if location is None:
                location = self._install(name)
            self._programs[name] = (location.path, location.version) if location else None
        return self._programs[name]

    def _install(self, name: str) -> registry.Location | None:
        from eliminant.backends.installing import install

        self.tell(
            f"Installing {registry.ENGINES[name].title} in {registry.engine_folder(name)} (--no-install prevents this)."
        )
        try:
            install(name)
        except EngineError as error:
            if self.settings.backend != "auto":
                raise
            self.tell(str(error))
        return registry.locate(name)

    def _receive(self, order: Order, report: Report) -> None:
        task, key, result = order.task, order.task.key, report.result
        self._under_way.discard(_identity(task))
        if isinstance(report.error, OverBudget):
            key, result = _given_up_key(task), b"null"
        elif isinstance(report.error, EngineError):
            self._retry(order, report.error)
            return
        elif report.error:
            raise report.error
        digest = checksum(key, order.engine, result)
        self._store.commit(
            Record(key, order.engine, report.version, result, digest, report.seconds, self._run, self._attempt)
        )

    def _retry(self, order: Order, error: EngineError) -> None:
        self._failures[order.task.key, order.engine] += 1
        if self._failures[order.task.key, order.engine] == TRIES_PER_ENGINE:
            self._failures["", order.engine] += 1
        engine = self._next_engine(order.task)
        if engine is None:
            # It may have been started ahead of need, so this is an error only once its result is asked for.
            self._hopeless[_identity(order.task)] = EngineError(
                f"{error}\nThe task was tried {TRIES_PER_ENGINE} times."
            )
            return
        self.tell(
            f"{error}\n"
            + ("Trying again." if engine == order.engine else f"{registry.ENGINES[engine].title} takes over.")
        )
        self._start(order.task)


def _identity(task: Task) -> Identity:
    return task.key, task.engines, task.budget


def _given_up_key(task: Task) -> str:
    return f"{task.key} took {task.first_engine} over {task.budget:g} s"
