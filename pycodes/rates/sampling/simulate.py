"""Monte Carlo simulation."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypedDict, Unpack, overload

import numpy as np

from ..._backend import kernels
from ..._support.errors import InputError, warn
from ..._support.files import PathLike, as_path
from ...channels.engine import ChannelLike
from ...channels.seeds import STREAM_VERSION, Seed, seed_number
from ...codes.base import Code
from ...decoders.base import Decoder
from ..arguments import Job, code_of, jobs_of, shaped_like
from ..results.fields import ALL_RATES, RATES
from ..results.types import Result, Results
from .checkpoint import RunState, State, checkpointed
from .chunks import Chunk, Point
from .counts import Counts
from .identity import identity
from .intervals import Intervals
from .progress import REPORT_SECONDS, Progress, Report, reporter
from .runners import Runner
from .stopping import Limits, checked_limits

VERY_LONG_HOURS = 1.0


class _Options(TypedDict, total=False):
    words: float | None
    errors: float | None
    precision: float | None
    seconds: float | None
    seed: Seed
    workers: int | None
    executor: Any
    checkpoint: PathLike | None
    progress: bool | Callable[[Progress], object] | None
    label: str | None


def _check_that_it_ends(job: Job, limits: Limits) -> None:
    if limits.words is not None or limits.seconds is not None:
        return
    flips = job.channel.most_flips()
    is_harmless = flips is not None and flips <= max(0, job.engine.guaranteed())
    if is_harmless or job.channel.independent_erasures() == 0:
        raise InputError(
            f"{job.channel.channel!r} causes no word errors, so the run would never end; give "
            "words= or seconds= as well"
        )


def _warn_if_very_long(runs: list[_PointRun], limits: Limits, threads: int) -> None:
    """Only a limit on words fixes the work beforehand."""
    if limits.words is None or limits != Limits(limits.words, None, None, None):
        return
    hours = sum(run.nanoseconds_left(limits.words) for run in runs) / threads / 3.6e12
    if hours > VERY_LONG_HOURS:
        warn(
            f"with this decoder the run may take about {float(f'{hours:.1g}'):,.0f} hours; give "
            "seconds= or errors= to end it sooner",
            RuntimeWarning,
        )


class _PointRun:
    """Counts a point's chunks in order until a limit is met."""

    def __init__(
        self, job: Job, index: int, run_state: RunState, limits: Limits, report: Report | None
    ) -> None:
        self._job, self._index, self._run_state = job, index, run_state
        self._limits, self._report = limits, report
        self._point = Point(job.engine, job.channel, run_state.seed, run_state.streams[index])
        self._start = self._reported_at = self._deadline = math.inf
        self._before = State()
        self._intervals = Intervals(job.engine, job.channel.rare_state())

    @property
    def _state(self) -> State:
        return self._run_state.states[self._index]

    def reached(self) -> str | None:
        # A tail ends a run only at its own limit on words: a longer run never stops there.
        state, limits = self._state, self._limits
        at_end = limits.words is not None and state.total.words >= limits.words
        return limits.reached(state.total if at_end else state.counts, self._intervals)

    def nanoseconds_left(self, words: int) -> float:
        """A rough guess, from the cost of a word with each likely number of errors."""
        decoder, n = self._point.decoder, self._point.decoder.code.n
        words = max(0, words - self._state.total.words) * kernels().slowness
        if words * decoder.cost < 1e12:  # Even the worst case is short.
            return 0.0
        from scipy.special import bdtr

        p, errors = float(self._point.channel.flip_rate(n) or 0.5), np.arange(min(n, 64) + 1)
        chances = np.diff(bdtr(errors, n, p), prepend=0)
        costs = [decoder.cost_with(count) for count in errors.tolist()]
        return words * float(chances @ costs + (1 - chances.sum()) * decoder.cost)

    def _add(self, chunk: Chunk, counts: Counts) -> None:
        old, seconds = self._state, self._before.seconds + time.monotonic() - self._start
        if chunk.whole and counts.words == chunk.words:
            new = State(old.chunks + 1, old.counts.plus(counts))
        else:
            # An earlier call may have got further into this chunk.
            new = old._replace(tail=max(old.tail, counts, key=lambda tail: tail.words))
        self._run_state.states[self._index] = new._replace(seconds=seconds)

    def _tell(self, finished: bool) -> None:
        now = time.monotonic()
        if self._report is None or not (finished or now - self._reported_at >= REPORT_SECONDS):
            return
        self._reported_at, counts, seconds = now, self._state.total, now - self._start
        speed = max(0, counts.words - self._before.total.words) / max(seconds, 1e-9)
        needed = self._limits.words_left(counts, self._intervals) / speed if speed else math.inf
        left = 0.0 if finished else max(0, min(needed, self._deadline - now))
        code = self._job.engine.code
        p, ebn0, _ = self._job.channel.coordinates(code.n, code.k)
        state = Progress(
            point=self._index,
            points=len(self._run_state.states),
            p=None if p is None else float(p),
            words=counts.words,
            errors=counts.word_error.total,
            words_per_second=speed,
            seconds=seconds,
            seconds_left=None if math.isinf(left) else left,
            finished=finished,
            ebn0=ebn0,
        )
        self._report(state)

    def run(self, runner: Runner) -> Result:
        point, self._before = self._point, self._state
        self._start = self._reported_at = time.monotonic()
        self._deadline = self._start + (self._limits.seconds or math.inf)

        def chunks() -> Any:
            return point.chunks(self._state.chunks, self._state.counts.words, self._limits.words)

        if not (reason := self.reached()):
            with contextlib.closing(
                runner.steps(self._job.decoder, point, chunks, self._deadline)
            ) as steps:
                for step in steps:
                    if step is not None:
                        self._add(*step)
                        reason = self.reached()
                    if reason:
                        break
                    self._run_state.save_if_due()
                    self._tell(finished=False)
        self._tell(finished=True)
        counts = self._state.total
        if not counts.words:
            warn(
                f"no word was counted in {self._limits.seconds:g} s, as the first chunk of "
                f"{next(chunks()).words:,} takes longer; give more seconds=, or a few words=",
                RuntimeWarning,
            )
        names = ALL_RATES if self._job.is_soft else RATES
        rates: dict[str, Any] = {name: self._intervals.rate(counts, name) for name in names}
        return Result(
            method="simulated",
            words=counts.words,
            seed=point.seed,
            stream_version=STREAM_VERSION,
            stopped=reason or "seconds",
            seconds=self._state.seconds,
            **rates,
            **self._job.fields(),
        )


@overload
def simulate(
    code: Code | Decoder,
    p: float | Fraction | ChannelLike,
    *limits: Any,
    **options: Unpack[_Options],
) -> Result: ...
@overload
def simulate(
    code: Code | Decoder,
    p: Iterable[float | Fraction | ChannelLike],
    *limits: Any,
    **options: Unpack[_Options],
) -> Results: ...
@overload
def simulate(code: Code | Decoder, *, ebn0: float, **options: Unpack[_Options]) -> Result: ...
@overload
def simulate(
    code: Code | Decoder, *, ebn0: Iterable[float], **options: Unpack[_Options]
) -> Results: ...
def simulate(  # type: ignore[misc]
    code: Code | Decoder,
    p: Any = None,
    words: float | None = None,
    errors: float | None = None,
    precision: float | None = None,
    seconds: float | None = None,
    seed: Seed = None,
    workers: int | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
    *,
    label: str | None = None,
    ebn0: Any = None,
) -> Result | Results:
    """Draw, encode, corrupt, decode and compare words, and count the errors.

    Each point stops at the first of the four limits that it meets. With none given, they are 1e8
    words, 1000 errors and 10 seconds. The counts depend on the seed, but not on the backend, the
    workers, the executor, or whether the run was resumed. The intervals are Clopper-Pearson's,
    widened where errors come in clusters.

    Parameters
    ----------
    code : Code or Decoder
        A decoder, or a code. A code stands for its `decoder`, and on a soft channel for its
        `soft_decoder`; pass `code.decoder` for hard decisions there.
    p : float, Fraction, channel, or iterable of them, optional
        A flip probability or a channel, or several. A channel of your own needs a method
        `transmit(words, seed)`, which returns LLRs if the channel has `soft = True`.
    words : int, optional
        The most words at each point. A whole float such as 1e6 will do.
    errors : int, optional
        A point stops once it has this many word errors.
    precision : float, optional
        A point stops once the intervals of the word and bit error rates have this relative
        half-width.
    seconds : float, optional
        The most time at each point.
    seed : int, SeedSequence or Generator, optional
        The source of the noise. By default it is new each time, and the result's `seed` repeats it.
    workers : int, optional
        The number of threads. The default is one for each CPU.
    executor : concurrent.futures.Executor or distributed.Client, optional
        A pool or a Dask cluster to do the work. By default this process does it.
    checkpoint : str or path-like, optional
        A file in which the counts are kept, and from which the same call resumes. Points may be
        added, left out or reordered between calls. By default nothing is kept.
    progress : bool or callable, optional
        True for a bar, or a function that takes a `Progress`. By default nothing is shown.
    label : str, optional
        The name of the job in tables and plots. By default it is made from the code and the
        decoder.
    ebn0 : float or iterable of float, optional
        Eb/N0 in dB, in place of `p`: the channel is `AWGN` at the code's rate.

    Returns
    -------
    Result or Results
        A `Result` for one point, and `Results` for several.

    Raises
    ------
    CheckpointError
        If the checkpoint is damaged, in use, or belongs to another job.

    References
    ----------
    .. [1] SciPy, BinomTestResult.proportion_ci, on the Clopper-Pearson interval,
       https://scipy.github.io/devdocs/reference/generated/scipy.stats._result_classes.BinomTestResult.proportion_ci.html

    Examples
    --------
    >>> result = pc.simulate(pc.HammingCode(3), 0.01, words=1e6, seed=1)
    >>> result.word_error.low < 0.002031 < result.word_error.high
    True
    >>> hard = pc.simulate(pc.HammingCode(3).decoder, ebn0=5, words=1e6, seed=1)
    >>> hard.channel, hard.ebn0, round(hard.word_error, 2)
    ('AWGN', 5.0, 0.02)
    """
    jobs, limits = jobs_of(code, p, ebn0, label), checked_limits(words, errors, precision, seconds)
    for job in jobs:
        _check_that_it_ends(job, limits)
    threadable = all(job.engine.built_in and job.channel.built_in for job in jobs)
    runner, number = Runner(workers, executor, threadable), seed_number(seed)
    with contextlib.ExitStack() as stack:
        run_state, reports = RunState(number, len(jobs)), reporter(progress)
        if checkpoint is not None:
            path, whose = as_path(checkpoint, "checkpoint"), identity(code_of(code), jobs)
            run_state = stack.enter_context(checkpointed(path, whose, number, seed is None))
        report = stack.enter_context(reports)
        if executor is None:
            for job in jobs:
                # A table is built here, where Ctrl-C can stop it, and off the clock.
                job.engine.plan_for(job.channel.description.erases)
        runs = [_PointRun(job, i, run_state, limits, report) for i, job in enumerate(jobs)]
        run_state.recount_if_outdated(all(run.reached() for run in runs))
        if executor is None:
            _warn_if_very_long(runs, limits, runner.threads)
        return shaped_like(p, ebn0, [run.run(runner) for run in runs])
