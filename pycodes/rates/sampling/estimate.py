"""Rare error rates, by sampling error patterns of each weight.

A rate is the sum over w of P(w errors) times the rate among patterns of weight w. The first factor
is exact and holds all of the rarity. The second does not depend on p, and is seldom small.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypedDict, Unpack, overload

import numpy as np

from ..._backend.layout import Array
from ..._support.checks import check_limit, require_positive, short_repr
from ..._support.errors import InputError, LimitError, warn
from ...channels.engine import ChannelLike
from ...channels.fixed_weight import FixedWeightChannel
from ...channels.seeds import STREAM_VERSION, Seed, seed_number
from ...channels.user import channel_engine_of
from ...codes.base import Code
from ...decoders.base import Decoder
from ...decoders.engine import Engine
from ..arguments import Job, jobs_of, shaped_like
from ..exact.arithmetic import evaluated
from ..exact.models import model_of
from ..results.fields import RATES
from ..results.rate import Rate
from ..results.types import Result, Results
from .chunks import Chunk, Point
from .counts import Counts
from .intervals import Intervals
from .progress import EstimateProgress, Progress, Report, reporter
from .promise import check_promise
from .stopping import relative_precision
from .union import union_estimates

FIRST_SAMPLES = 128
BUDGET_NANOSECONDS = 3e10
LEAST_BUDGET, MOST_BUDGET = 1 << 16, 1 << 26
MOST_CELLS = 1 << 26
QUICK_EXACT_STEPS = 1 << 28
VALUE, LOW, HIGH = range(3)


class ShortEstimateWarning(RuntimeWarning):
    """An estimate gave up, and the user can do better."""


def _binomial(n: int, points: Sequence[float | Fraction | None]) -> Array:
    """A row for each p, with the chance of each weight."""
    from scipy.special import gammaln, xlog1py, xlogy

    p, w = np.array(points, float)[:, None], np.arange(n + 1)
    ways = gammaln(n + 1) - gammaln(w + 1) - gammaln(n - w + 1)
    chances: Array = np.exp(ways + xlogy(w, p) + xlog1py(n - w, -p))
    return chances


class _Strata:
    """The samples so far at each weight."""

    def __init__(self, decoder: Engine, seed: int) -> None:
        self._decoder, self._seed, n = decoder, seed, decoder.code.n
        self._counts: dict[int, tuple[int, Counts]] = {}
        self.samples = np.zeros(n + 1, np.int64)
        self._rates = {name: np.zeros((3, n + 1)) for name in RATES}
        # Before any sample, a rate may be as high as 1, unless it is proved to be 0.
        for name, rates in self._rates.items():
            impossible = name == "bit_error" and decoder.code.k == 0
            rates[HIGH, decoder.guaranteed() + 1 :] = 0.0 if impossible else 1.0

    def _run(self, weight: int, number: int, words: int, stop: Callable[[], bool]) -> Counts:
        point = Point(self._decoder, channel_engine_of(FixedWeightChannel(weight)), self._seed)
        return point.run(Chunk(number, min(words, point.largest_chunk), True), stop)

    def double(self, weight: int, stop: Callable[[], bool]) -> None:
        rounds, counts = self._counts.get(weight, (0, Counts()))
        if (more := self._run(weight, rounds, counts.words or FIRST_SAMPLES, stop)).words:
            counts = counts.plus(more)
            self._counts[weight], self.samples[weight] = (rounds + 1, counts), counts.words
            for name, rates in self._rates.items():
                rate = Intervals(self._decoder).rate(counts, name)
                rates[:, weight] = rate.value, rate.low, rate.high

    @property
    def word_errors(self) -> int:
        return sum(counts.word_error.total for _, counts in self._counts.values())

    def combined(self, name: str, chances: Array) -> Rate:
        """Where errors were seen, the uncertainties are independent, and add in quadrature. Where
        none were, the upper bounds add up in full."""
        value, low, high = self._rates[name] * chances
        seen, total = value > 0, float(value.sum())
        below, above = _norm((value - low)[seen]), _norm((high - value)[seen])
        upper = min(1.0, total + above + float(high[~seen].sum()))
        return Rate(min(total, upper), min(upper, max(0.0, total - below)), upper)

    def worth_doubling(self, name: str, chances: Array) -> Array:
        """The weights at which more samples would narrow the interval most for their cost."""
        value, low, high = self._rates[name] * chances
        widths, seen = (high - low) / 2, value > 0
        spread = _norm(widths[seen]) or 1.0
        gains = np.where(seen, widths * (widths / spread) / 4, widths / 2)
        worth = gains / np.maximum(self.samples, FIRST_SAMPLES)
        return np.flatnonzero((worth >= worth.max() / 4) & (widths > 0))


def _norm(values: Array) -> float:
    # Unlike a sum of squares, hypot does not underflow.
    return math.hypot(*values.tolist())


def _refine(
    strata: _Strata, binomial: Array, precision: float, budget: float, progress: EstimateProgress
) -> str:
    """Samples until every word and bit error rate is precise enough. Returns why it stopped."""

    def is_late() -> bool:
        progress.tell(int(strata.samples.sum()), strata.word_errors)
        return progress.is_late()

    while True:
        wanted: set[int] = set()
        for chances in binomial:
            for name in ("word_error", "bit_error"):
                rate = strata.combined(name, chances)
                if rate.high - rate.low > 2 * precision * rate.value:
                    wanted.update(strata.worth_doubling(name, chances).tolist())
        if not wanted:
            return "precision"
        for weight in sorted(wanted):
            if is_late():
                return "seconds"
            if strata.samples.sum() >= budget:
                return "words"
            strata.double(weight, is_late)


def _one_part(decoder: Engine) -> tuple[Engine, int]:
    """The decoder of one part of an interleaved word, and the number of parts.

    The parts are independent. Sampling whole words would seldom put enough errors into one part.
    """
    parts = 1
    while (split := decoder.identical_parts()) is not None:
        decoder, parts = split[0], parts * split[1]
    return decoder, parts


def _of_parts(rates: dict[str, Rate], parts: int) -> dict[str, Rate]:
    """The rates of a word of independent parts, from those of one."""
    if parts == 1:
        return rates

    def in_any(chance: float) -> float:
        return -math.expm1(parts * math.log1p(-chance)) if chance < 1 else 1.0

    def miscorrection(wrong: float, failure: float) -> float:
        """No part fails, and some part is wrong."""
        if failure >= 1:
            return 0.0
        return (1 - failure) ** parts * in_any(wrong / (1 - failure))

    wrong, failed = rates["miscorrected"], rates["failed"]
    word = rates["word_error"]
    return rates | {
        "failed": Rate(in_any(failed.value), in_any(failed.low), in_any(failed.high)),
        "word_error": Rate(in_any(word.value), in_any(word.low), in_any(word.high)),
        "miscorrected": Rate(
            miscorrection(wrong.value, failed.value),
            miscorrection(wrong.low, failed.high),
            miscorrection(wrong.high, failed.low),
        ),
    }


def _warn_if_short(decoder: Engine, stopped: str, words: int) -> None:
    if stopped == "precision":
        return
    try:
        evaluated(0.0, model_of(decoder, QUICK_EXACT_STEPS).success)
        advice = "; pc.exact_rates gives this decoder's word error exactly"
    except LimitError:
        advice = ""
    if advice or not words:
        warn(
            f"the estimate stopped after {words:,} words, short of its precision{advice}",
            ShortEstimateWarning,
        )


def _budget(decoder: Engine) -> float:
    """The words after which an estimate gives up, if it has no limit on its time."""
    return min(MOST_BUDGET, max(LEAST_BUDGET, BUDGET_NANOSECONDS / decoder.cost))


def _by_weights(
    jobs: list[Job], precision: float, seconds: float | None, seed: int, report: Report | None
) -> list[Result]:
    """The results of one decoder, to which every channel is a binary symmetric one."""
    decoder, points = jobs[0].engine, [job.flip_probability() for job in jobs]
    part, parts = _one_part(decoder)
    cells = len(points) * (part.code.n + 1)
    check_limit("This curve", cells, MOST_CELLS, "binomial terms", "Use fewer p.", keyword=None)
    strata, binomial = _Strata(part, seed), _binomial(part.code.n, points)
    if not part.built_in:
        check_promise(part)
    budget = _budget(part)
    progress = EstimateProgress(report, seconds)
    stopped = _refine(strata, binomial, precision, math.inf if seconds else budget, progress)
    words, took = int(strata.samples.sum()), progress.seconds
    progress.tell(words, strata.word_errors, finished=True)
    _warn_if_short(decoder, stopped, words)
    common = {"words": words, "seed": seed, "stream_version": STREAM_VERSION, "seconds": took}
    results = []
    for job, chances in zip(jobs, binomial, strict=True):
        rates = _of_parts({rate: strata.combined(rate, chances) for rate in RATES}, parts)
        fields: dict[str, Any] = {**rates, **common, **job.fields()}
        results.append(Result(method="estimated", stopped=stopped, **fields))
    return results


def _by_union_bound(
    jobs: list[Job], precision: float, seconds: float | None, seed: int, report: Report | None
) -> list[Result]:
    """The results of one maximum-likelihood decoder, to which every channel is a Gaussian one."""
    (part, parts), progress = _one_part(jobs[0].engine), EstimateProgress(report, seconds)
    channels, budget = [job.channel for job in jobs], math.inf if seconds else _budget(part)
    estimates = union_estimates(part, channels, precision, budget, seed, progress)
    common = {"seed": seed, "stream_version": STREAM_VERSION, "seconds": progress.seconds}
    results = []
    for job, (rates, words, stopped) in zip(jobs, estimates, strict=True):
        fields: dict[str, Any] = {**_of_parts(rates, parts), **common, **job.fields()}
        results.append(Result(method="estimated", words=words, stopped=stopped, **fields))
    return results


Method = Callable[[list[Job], float, float | None, int, Report | None], list[Result]]
"""It takes jobs that share a decoder, the precision, the seconds, the seed and where to report."""


def _method_for(job: Job) -> Method | None:
    if job.flip_probability() is not None:
        return _by_weights
    is_gaussian = job.channel.gaussian_sigma() is not None
    return _by_union_bound if is_gaussian and _one_part(job.engine)[0].finds_likeliest() else None


def can_estimate(job: Job) -> bool:
    return _method_for(job) is not None


def _refusal(job: Job) -> InputError:
    if job.channel.independent_flips() is not None:
        return InputError(
            f"the rates of {job.engine.name()} on a soft channel cannot be estimated; pc.simulate "
            "takes any decoder. For hard decisions, pass code.decoder. With soft ones, only "
            "MLDecoder can be estimated"
        )
    return InputError(
        f"{job.argument} is {short_repr(job.channel.channel)}, but an estimate needs a number from "
        "0 to 1, or AWGN; pc.simulate takes any channel"
    )


class _Options(TypedDict, total=False):
    precision: float
    seconds: float | None
    seed: Seed
    label: str | None
    progress: bool | Callable[[Progress], object] | None


@overload
def estimate_rates(
    code: Code | Decoder,
    p: float | Fraction | ChannelLike,
    *limits: Any,
    **options: Unpack[_Options],
) -> Result: ...
@overload
def estimate_rates(
    code: Code | Decoder,
    p: Iterable[float | Fraction | ChannelLike],
    *limits: Any,
    **options: Unpack[_Options],
) -> Results: ...
@overload
def estimate_rates(code: Code | Decoder, *, ebn0: float, **options: Unpack[_Options]) -> Result: ...
@overload
def estimate_rates(
    code: Code | Decoder, *, ebn0: Iterable[float], **options: Unpack[_Options]
) -> Results: ...
def estimate_rates(  # type: ignore[misc]
    code: Code | Decoder,
    p: Any = None,
    precision: float = 0.05,
    seconds: float | None = None,
    seed: Seed = None,
    *,
    label: str | None = None,
    ebn0: Any = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Result | Results:
    """Error rates, however small: for any decoder on a BSC, and for `MLDecoder` on AWGN.

    It samples error patterns of each weight, and weighs them by their exact binomial chances, so
    one set of samples serves every p. To a hard decoder, AWGN is a BSC too.

    For `MLDecoder` on AWGN it draws noise that favours some other codeword over the one sent, and
    so measures what share of the union bound is real. That needs the distance distribution.

    Parameters
    ----------
    code : Code or Decoder
        A decoder, or a code. A code stands for its `decoder`, and with `ebn0` for its
        `soft_decoder`; pass `code.decoder` for hard decisions there.
    p : float, Fraction, or iterable of them, optional
        The chance that a bit is flipped, from 0 to 1, or several such chances.
    precision : float, default 0.05
        It stops when the intervals of the word and bit error rates have this relative half-width.
    seconds : float, optional
        The most time to take. Without it, it gives up after at most 2^26 words.
    seed : int, SeedSequence or Generator, optional
        The source of the noise. By default it is new each time, and the result's `seed` repeats it.
    label : str, optional
        The name of the job in tables and plots. By default it is made from the code and the
        decoder.
    ebn0 : float or iterable of float, optional
        Eb/N0 in dB, in place of `p`: the channel is `AWGN` at the code's rate.
    progress : bool or callable, optional
        True for a bar, or a function that takes a `Progress`. By default nothing is shown.

    Returns
    -------
    Result or Results
        A `Result` for one p, and `Results` for several. Each one's `stopped` says which limit ended
        the run.

    References
    ----------
    .. [1] SciPy, BinomTestResult.proportion_ci, on the Clopper-Pearson interval,
       https://scipy.github.io/devdocs/reference/generated/scipy.stats._result_classes.BinomTestResult.proportion_ci.html

    Examples
    --------
    >>> result = pc.estimate_rates(pc.BCHCode(255, 131), 0.001, seed=1)
    >>> 1e-29 < result.word_error.value < 3e-29
    True
    """
    jobs, precision = jobs_of(code, p, ebn0, label), relative_precision(precision)
    seconds = None if seconds is None else require_positive("seconds", seconds)
    number = seed_number(seed)
    groups: dict[tuple[Method, Engine], list[int]] = {}
    for i, job in enumerate(jobs):
        if (method := _method_for(job)) is None:
            raise _refusal(job)
        groups.setdefault((method, job.engine), []).append(i)
    results: dict[int, Result] = {}
    with reporter(progress) as report:
        for (method, _), places in groups.items():
            found = method([jobs[i] for i in places], precision, seconds, number, report)
            results.update(zip(places, found, strict=True))
    return shaped_like(p, ebn0, [results[i] for i in range(len(jobs))])
