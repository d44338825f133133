"""Rows for codes on bytes. Both sides get the same data, and the same bits are flipped."""

from __future__ import annotations

import functools

import numpy as np

import pycodes as pc

from . import peers
from .data import P, bits, same
from .harness import Contender, Row, memcpy, ours

SIZE = 1 << 18
SECTORS, SECTOR_BYTES = 1000, 512

# Ours, liquid-dsp's name for it, and the target.
LIQUID = {
    "SECDED (72,64)": (lambda: pc.HsiaoCode(64), "secded7264", 10),
    "Golay (24,12)": (lambda: pc.GolayCode(extended=True), "g2412", 5),
    "Hamming (7,4)": (lambda: pc.HammingCode(3), "h74", 3),
    "Hamming (8,4)": (lambda: pc.HammingCode(3, extended=True), "h84", 1),
    "Hamming (12,8)": (lambda: pc.HammingCode(k=8), "h128", 1),
    "SECDED (22,16)": (lambda: pc.HsiaoCode(16), "secded2216", 1),
    "SECDED (39,32)": (lambda: pc.HsiaoCode(32), "secded3932", 1),
    # liquid-dsp repeats a whole message, and ours each block of 512 bytes.
    "3 copies": (lambda: pc.RepetitionCode(3, k=4096), "rep3", 1),
    "5 copies": (lambda: pc.RepetitionCode(5, k=4096), "rep5", 1),
}


def _damaged(stream: bytes) -> bytes:
    """One flipped bit in every 1009 bytes."""
    damaged = np.frombuffer(stream, np.uint8).copy()
    damaged[::1009] ^= 2
    return damaged.tobytes()


def _liquid(name: str, operation: str):
    code, data = LIQUID[name][0](), np.random.default_rng(1).bytes(SIZE)
    stream, theirs = _damaged(code.encode_bytes(data)), peers.liquid(LIQUID[name][1], SIZE)
    if operation == "encode":
        yield from ours(
            lambda: code.encode_bytes(data),
            SIZE,
            lambda sent: code.decode_bytes(_damaged(sent), SIZE) == data,
        )
    else:
        yield from ours(lambda: code.decode_bytes(stream, SIZE), SIZE, lambda found: found == data)
    yield memcpy(SIZE + len(stream), SIZE)
    if theirs and operation == "encode":
        yield Contender(
            "liquid-dsp",
            theirs.encoder(data),
            SIZE,
            lambda sent: theirs.decoder(_damaged(sent))().tobytes() == data,
        )
    elif theirs:
        received = _damaged(theirs.encoder(data)())
        yield Contender(
            "liquid-dsp", theirs.decoder(received), SIZE, lambda found: found.tobytes() == data
        )


def _sectors(operation: str):
    code = pc.BCHCode(4200, 4096, descending=True)
    data = np.random.default_rng(1).bytes(SECTORS * SECTOR_BYTES)
    sent, size = code.encode_bytes(data), code.n // 8
    received = pc.FixedWeightChannel(4, code.n).transmit(sent, seed=1)
    if operation == "encode":
        yield from ours(lambda: code.encode_bytes(data), SECTORS, lambda found: found == sent)
    else:
        yield from ours(lambda: code.decode_bytes(received), SECTORS, lambda found: found == data)
    if not peers.bchlib:
        return
    theirs, starts = peers.bchlib.BCH(8, m=13), range(0, len(sent), size)
    sectors = [sent[at : at + SECTOR_BYTES] for at in starts]
    damaged = [
        (received[at : at + SECTOR_BYTES], received[at + SECTOR_BYTES : at + size]) for at in starts
    ]

    def decode():
        corrected = []
        for sector, ecc in damaged:
            theirs.decode(sector, ecc)
            corrected.append(bytearray(sector))
            theirs.correct(corrected[-1], bytearray(ecc))
        return corrected

    def has_our_checks(checks):
        return b"".join(sector + ecc for sector, ecc in zip(sectors, checks, strict=True)) == sent

    if operation == "encode":
        yield Contender(
            "bchlib", lambda: list(map(theirs.encode, sectors)), SECTORS, has_our_checks
        )
    else:
        yield Contender("bchlib", decode, SECTORS, lambda found: b"".join(found) == data)


def _long_bch():
    code, messages = pc.BCHCode(255, 131, descending=True), bits(1, 10_000, 131)
    received = pc.BSC(P).transmit(code.encode(messages), seed=1)
    yield from ours(
        lambda: code.decode(received), len(received), lambda found: same(found, messages)
    )
    if peers.galois:
        theirs, some = peers.galois.BCH(255, 131), peers.galois.GF2(received[:500])
        yield Contender(
            "galois", lambda: theirs.decode(some), 500, lambda found: same(found, messages[:500])
        )


def rows():
    for name, (_, _, target) in LIQUID.items():
        for operation in ("encode", "decode"):
            build = functools.partial(_liquid, name, operation)
            yield Row(
                "Bytes",
                f"{name} {operation}_bytes, 256 KiB",
                "bytes",
                build,
                {"liquid-dsp": target},
            )
    for operation in ("encode", "decode"):
        job = f"BCH t = 8 {operation}_bytes, 512-byte sectors" + ", 4 errors each" * (
            operation == "decode"
        )
        yield Row("BCH", job, "sectors", functools.partial(_sectors, operation), {"bchlib": 2})
    yield Row("BCH", "BCH (255,131) decode, uint8, p = 0.01", "words", _long_bch, {"galois": 1000})
