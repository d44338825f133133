"""Chooses the width of the vectors for each job.

Many CPUs lower their clock while they use AVX-512, and keep it low for a while afterwards. That
slows all the scalar code around it, Python's too. So the `avx512` backend gives the jobs that gain
little from wide vectors to the kernels of `avx2`, which give the same bits.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ..maps import CopiedRuns, Map
from ..plans import ChannelPlan, DecoderPlan

NARROWER = {"avx512": "avx2"}

LEAST_WIDE_NANOSECONDS = 5e4
"""A job that costs less than this takes no longer than the Python around it."""


def is_mostly_scalar(plan: Map | DecoderPlan | ChannelPlan | None) -> bool:
    if isinstance(plan, DecoderPlan):
        return plan.mostly_scalar
    return isinstance(plan, CopiedRuns | ChannelPlan)


class Tables(NamedTuple):
    """A backend's kernels, and those of the next narrower one. They may be the same."""

    wide: Any
    narrow: Any

    def for_job(self, cost: float, plan: Map | DecoderPlan | ChannelPlan | None = None) -> Any:
        return self.narrow if cost < LEAST_WIDE_NANOSECONDS or is_mostly_scalar(plan) else self.wide
