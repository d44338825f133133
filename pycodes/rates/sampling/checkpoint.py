"""Saves a simulation as it goes. docs/files.md describes the format."""

from __future__ import annotations

import contextlib
import glob
import hashlib
import itertools
import json
import os
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..._support.errors import CheckpointError, FileError, InputError, warn
from ..._support.files import decode_text, read_bytes, unsaved_path, versioned_json, write_text
from ..results.fields import ALL_RATES
from .counts import Counts, Moments
from .identity import HARD_DECODER, ChannelIdentity, Identity
from .locking import exclusive

FORMAT = "pycodes-checkpoint"
VERSION = 2
SAVE_SECONDS = 2.0


class State(NamedTuple):
    """One point so far."""

    chunks: int = 0
    counts: Counts = Counts()
    """The counts of the whole chunks."""
    tail: Counts = Counts()
    """The counts of a last chunk that was cut short. It is run again if the run goes further."""
    seconds: float = 0.0

    @property
    def total(self) -> Counts:
        return self.counts.plus(self.tail)


class RunState:
    """The state of each point, kept in memory."""

    def __init__(self, seed: int, points: int) -> None:
        self.seed, self.states = seed, [State()] * points
        self.streams = list(range(points))
        """The place in the list that each point had when it began. It seeds a user's channel."""

    def recount_if_outdated(self, finished: bool) -> None:
        """Start again if the counts came from a decoder that has since been corrected, unless no
        point needs to go on."""

    def save_if_due(self) -> None:
        pass


def _checksum(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _counts_from(stored: dict[str, Any]) -> Counts:
    # Version 1 has no ml_bound, and none of the soft channels on which that is counted.
    moments = (Moments(*stored.get(name, ())) for name in ALL_RATES)
    return Counts(stored["words"], stored["units"], *moments)


class _StoredPoint(NamedTuple):
    channel: ChannelIdentity
    summary: str
    stream: int
    state: State

    @classmethod
    def read(cls, stored: dict[str, Any]) -> _StoredPoint:
        counts, tail = _counts_from(stored["counts"]), _counts_from(stored["tail"])
        state = State(stored["chunks"], counts, tail, stored["seconds"])
        channel = ChannelIdentity(stored["noise"], stored["settings"])
        return cls(channel, stored["summary"], stored["stream"], state)

    def written(self) -> dict[str, Any]:
        return {
            "summary": self.summary,
            **self.channel._asdict(),
            "stream": self.stream,
            **self.state._asdict(),
            "counts": self.state.counts._asdict(),
            "tail": self.state.tail._asdict(),
        }


def _as_version_2(stored: dict[str, Any], ours: Identity, path: Path) -> dict[str, Any]:
    """Version 1 lists the channels in the job, and knows a user's channel by its noise alone."""
    noises, points = stored["job"].pop("channels"), []
    is_same_list = noises == [channel.noise for channel in ours.channels]
    own_noises = {channel.noise for channel in ours.channels if channel.settings is not None}
    if not is_same_list and own_noises.intersection(noises):
        raise CheckpointError(
            f"{path} is of format version 1, which knows your own channel by its place in the "
            f"list. Resume it once with its own list, {stored['summary']['channels']}; then points "
            "can come and go. It was left as it is"
        )
    for i, (noise, point) in enumerate(zip(noises, stored["points"], strict=True)):
        settings = ours.channels[i].settings if is_same_list else None
        points.append(point | {"noise": noise, "settings": settings, "summary": noise, "stream": i})
    return stored | {"points": points}


class Checkpoint(RunState):
    """The points of this run, and those of earlier runs of the same job that it leaves out."""

    def __init__(self, path: Path, identity: Identity, seed: int) -> None:
        super().__init__(seed, len(identity.channels))
        self._path, self._identity, self._job = path, identity, identity.job
        self._left_out: list[_StoredPoint] = []
        self._saved_at = time.monotonic()
        self._outdated = self._has_warned = False

    def load(self, path: Path, any_seed: bool) -> None:
        try:
            stored = versioned_json(decode_text(read_bytes(path), path), path, FORMAT, VERSION)
        except InputError as error:
            raise CheckpointError(f"{error}. It was left as it is") from None
        if stored.pop("checksum", None) != _checksum(stored):
            raise CheckpointError(f"{path} is damaged or was edited. It was left as it is")
        self.seed = stored["seed"] if any_seed else self.seed
        decoder, ours = stored["job"].get(HARD_DECODER), self._identity
        if outdated := decoder is not None and decoder == ours.outdated_decoder:
            stored["job"][HARD_DECODER] = ours.job[HARD_DECODER]
        self._check_same_job(stored, path)
        if stored["version"] == 1:
            stored = _as_version_2(stored, ours, path)
        self._outdated, self._job = outdated, stored["job"] | ours.job
        self._take_up([_StoredPoint.read(point) for point in stored["points"]])

    def _check_same_job(self, stored: dict[str, Any], path: Path) -> None:
        theirs = stored["job"] | {"seed": stored["seed"]}
        for name, ours in (self._identity.job | {"seed": self.seed}).items():
            if theirs.get(name, ours) != ours:
                was, now = stored["summary"].get(name), self._identity.summary.get(name)
                was, now = (str(theirs[name]), str(ours)) if was == now else (was, now)
                raise CheckpointError(
                    f"{path} belongs to another job, with different {name}: it has {was}, and this "
                    f"run has {now}. It was left as it is; use another file"
                )

    def _take_up(self, points: list[_StoredPoint]) -> None:
        """Give each point of the run the counts of its channel, wherever that was in the list."""
        waiting: dict[ChannelIdentity, list[_StoredPoint]] = {}
        for point in points:
            waiting.setdefault(point.channel, []).append(point)
        for i, channel in enumerate(self._identity.channels):
            if same := waiting.get(channel):
                point = same.pop(0)
                self.states[i], self.streams[i] = point.state, point.stream
            else:
                self.states[i], self.streams[i] = State(), self._unused_stream(i, channel, points)
        self._left_out = [point for same in waiting.values() for point in same]

    def _unused_stream(self, i: int, channel: ChannelIdentity, points: list[_StoredPoint]) -> int:
        """A second copy of a user's channel must not repeat the noise of the first."""
        used = {point.stream for point in points if point.channel == channel}
        used.update(self.streams[j] for j in range(i) if self._identity.channels[j] == channel)
        return next(stream for stream in itertools.count(i) if stream not in used)

    def recount_if_outdated(self, finished: bool) -> None:
        if not self._outdated:
            return
        reason = (
            f"{self._path} was counted by a release in which one failed part left all of an "
            "interleaved word uncorrected"
        )
        if finished:
            outcome = "its counts are returned as they are, and their bit errors are too high"
        else:
            outcome = f"the run counts again from its seed, {self.seed}"
            self.states, self._outdated = [State()] * len(self.states), False
            self._left_out = []
        warn(f"{reason}; {outcome}", RuntimeWarning)

    def save(self) -> None:
        if self._outdated:  # Saving would pass the old counts off as those of today's decoder.
            return
        ours = self._identity
        current = map(
            _StoredPoint, ours.channels, ours.channel_summaries, self.streams, self.states
        )
        points = [point.written() for point in (*current, *self._left_out)]
        content = {"format": FORMAT, "version": VERSION, "summary": ours.summary}
        content |= {"job": self._job, "seed": self.seed, "points": points}
        write_text(self._path, json.dumps(content | {"checksum": _checksum(content)}) + "\n")
        self._saved_at = time.monotonic()

    def save_if_due(self) -> None:
        """A failure here does not end the run, since the next save holds all that this one did."""
        if time.monotonic() - self._saved_at < SAVE_SECONDS:
            return
        try:
            self.save()
        except FileError as error:
            self._saved_at = time.monotonic()
            if not self._has_warned:
                warn(f"{error}; the run goes on", RuntimeWarning)
            self._has_warned = True


class _Terminated(BaseException):
    pass


@contextlib.contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Lets `finally` blocks run before SIGTERM ends the process. A program's own handler stays."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    owner = os.getpid()

    def terminate() -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)

    def unwind(number: int, frame: object) -> None:
        # A forked worker inherits this handler, but does not own the checkpoint.
        if os.getpid() != owner:
            terminate()
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise _Terminated

    signal.signal(signal.SIGTERM, unwind)
    try:
        yield
    except _Terminated:
        terminate()
        # The first process of a container outlives the signal, so it has to exit by itself.
        raise SystemExit(128 + signal.SIGTERM) from None
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextlib.contextmanager
def checkpointed(path: Path, identity: Identity, seed: int, any_seed: bool) -> Iterator[Checkpoint]:
    """Resumes from the file if it exists, and saves to it however the block ends."""
    with _unwinding_on_sigterm(), exclusive(path):
        checkpoint, real = Checkpoint(path, identity, seed), path.resolve()
        if path.exists() and (path.stat().st_size or not path.is_file()):
            checkpoint.load(path, any_seed)
            # A last save that could not replace the file left a later state beside it.
            if (later := unsaved_path(real)).is_file():
                with contextlib.suppress(CheckpointError):
                    checkpoint.load(later, False)
        for draft in real.parent.glob(f".{glob.escape(real.name)}.{'[0-9a-f]' * 8}.tmp"):
            with contextlib.suppress(OSError):  # A kill in mid-write left it.
                draft.unlink()
        checkpoint.save()
        try:
            yield checkpoint
        finally:
            try:
                checkpoint.save()
            except FileError as error:  # Raising it would throw away the results as well.
                message = f"{error}; the file holds an earlier state of this run"
                warn(message, RuntimeWarning)
