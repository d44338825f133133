"""Records real calls into the C core, with their memory, for driver.c to replay on other machines.

    python -m tests.c.record FILE

The structures are copied as they lie in memory. Their layout is the same on every 64-bit target.
"""

import struct
import sys
import weakref

import numpy as np
from pycodes._backend._core import ffi, lib

import pycodes as pc
from pycodes._backend import native
from pycodes._backend.native import buffers, structs
from pycodes.analysis.light_words import light_codewords
from pycodes.structure import structure_of

from ..helpers import CATALOGUE, errors_of_weight, random_bits, random_code

BLOCK, LINK, CALL, RESULT, EXPECT, RESET = range(6)
NUMBER, KERNELS = -1, -2
FUNCTIONS = [
    *("convert", "xor", "distance", "apply", "decode", "grow_cosets", "nearest", "stream_start"),
    *(
        "transmit",
        "draw",
        "simulate",
        "eliminate",
        "count_weights",
        "lightest",
        "light_sums",
        "emit",
    ),
]


def address(pointer):
    return int(ffi.cast("uintptr_t", pointer))


class Recorder:
    """Stands in for both `ffi` and `lib`, to see each buffer that is handed over, and each call."""

    def __init__(self, file):
        self.file, self.called = file, set()
        self.known = []  # (start, size, writable, a reference that keeps it alive)
        self.blocks, self.count = {}, 0

    def __getattr__(self, name):
        if name.removeprefix("pcx_") in FUNCTIONS:
            return lambda *arguments: self.call(name.removeprefix("pcx_"), arguments)
        return getattr(lib if name.lower().startswith("pcx_") else ffi, name)

    def from_buffer(self, ctype, array, writable=False):
        pointer = ffi.from_buffer(ctype, array, writable)
        self.known.append((address(pointer), array.nbytes, writable, pointer))
        return pointer

    def new(self, ctype, fields):
        """What is made here is never compared: a stream holds addresses, which will differ."""
        pointer = ffi.new(ctype, fields)
        size = ffi.sizeof(pointer if ffi.typeof(pointer).kind == "array" else pointer[0])
        self.known.append((address(pointer), size, False, pointer))
        return pointer

    def write(self, *numbers, data=b""):
        self.file.write(struct.pack(f"<{len(numbers)}q", *numbers) + data + bytes(-len(data) % 8))

    def reset(self):
        self.write(RESET)
        self.known, self.blocks, self.count = [], {}, 0
        structs._compiled = weakref.WeakKeyDictionary()

    def locate(self, pointer, outputs):
        """(block, offset), once the memory and all that it points to are in the recording."""
        at = address(pointer)
        inside = (known for known in reversed(self.known) if 0 <= at - known[0] < max(1, known[1]))
        start, size, writable, owner = next(inside)
        if id(owner) not in self.blocks:
            self.blocks[id(owner)], self.count = self.count, self.count + 1
            self.write(BLOCK, size, data=bytes(ffi.buffer(owner, size)))
            if ffi.typeof(owner).kind == "pointer":
                self.link(owner[0], self.blocks[id(owner)], 0, outputs)
        if writable:
            outputs[self.blocks[id(owner)]] = ffi.buffer(owner, size)
        return self.blocks[id(owner)], at - start

    def link(self, value, block, offset, outputs):
        for name, field in ffi.typeof(value).fields:
            member = getattr(value, name)
            if field.type.kind == "struct":
                self.link(member, block, offset + field.offset, outputs)
            elif field.type.kind == "pointer" and member != ffi.NULL:
                self.write(LINK, block, offset + field.offset, *self.locate(member, outputs))

    def call(self, name, arguments):
        outputs, encoded = {}, []
        for argument in arguments:
            if isinstance(argument, bytes):
                array = np.frombuffer(argument, np.uint8)
                encoded += self.locate(self.from_buffer("uint8_t[]", array), outputs)
            elif not isinstance(argument, ffi.CData) or argument == ffi.NULL:
                encoded += [NUMBER, 0 if isinstance(argument, ffi.CData) else int(argument)]
            elif "pcx_kernels" in ffi.typeof(argument).cname:
                encoded += [KERNELS]
            else:
                encoded += self.locate(argument, outputs)
        result = getattr(lib, f"pcx_{name}")(*arguments)
        self.write(CALL, FUNCTIONS.index(name), len(arguments), *encoded, RESULT, result or 0)
        for block, memory in outputs.items():
            self.write(EXPECT, block, data=bytes(memory))
        self.called.add(name)
        return result


def exercise_code(make, radius):
    code = make()
    for count in (1, 200 if code.n < 2000 else 67):
        messages = random_bits(count, count, code.k)
        received = code.encode(messages) ^ errors_of_weight(
            1, count, code.n, np.arange(count) % (radius + 3)
        )
        code.encode(pc.pack(messages.astype(np.int64)))
        code.decode(pc.pack(received), strict=False)
        code.correct(received)
        code.detect(received)
    for bitorder in ("big", "little"):
        stream = code.encode_bytes(np.random.default_rng(1).bytes(1500), bitorder=bitorder)
        code.decode_bytes(pc.BSC(0.001).transmit(stream, 1), strict=False, bitorder=bitorder)
    pc.simulate(code, [0.01, pc.GilbertElliottChannel(0.01, 0.1)], words=300, seed=1, workers=1)


def exercise_decoder(make):
    decoder = make()
    code, weights = decoder.code, np.arange(100) % (decoder.radius + 3)
    decoder.correct(
        code.encode(random_bits(1, 100, code.k)) ^ errors_of_weight(1, 100, code.n, weights)
    )


OTHER_DECODERS = [
    lambda: pc.TableDecoder(pc.PolynomialCode(104, 0x104C11DB7), radius=2),
    lambda: pc.TableDecoder(random_code(1, 200, 100), radius=2),
    lambda: pc.InformationSetDecoder(random_code(1, 100, 20), radius=9),
    lambda: pc.BCHDecoder(pc.QuadraticResidueCode(73)),
]


def exercise_polar(n, list_size):
    code = pc.PolarCode(n, n // 4, "x^3 + x + 1")
    llrs = pc.AWGN(sigma=1).transmit(code.encode(random_bits(1, 35, code.k)), seed=1)
    llrs[::2, ::3] = 0
    pc.SCDecoder(code, list_size).correct_soft(llrs)


def exercise_soft(make, ebn0):
    """Few words and many take different paths, and so do erasures."""
    decoder = make()
    code = decoder.code
    channel = pc.AWGN(ebn0=ebn0, rate=code.rate)
    for count in (1, 70):
        llrs = channel.transmit(code.encode(random_bits(1, count, code.k)), seed=1)
        decoder.correct_soft(llrs)
        llrs[::2, ::9] = 0
        decoder.correct_soft(llrs)
    if hasattr(decoder, "posterior"):
        decoder.posterior(llrs[:3])
    pc.simulate(decoder, [channel, pc.BEC(0.2), pc.BSC(0.02)], words=100, seed=1, workers=1)


SOFT_DECODERS = [
    lambda: pc.MLDecoder(pc.HammingCode(3)),
    lambda: pc.MLDecoder(pc.GolayCode(True).offset(5)),
    lambda: pc.MLDecoder(pc.ReedMullerCode(1, 5)),
    lambda: pc.MLDecoder(pc.HammingCode(4)),
    lambda: pc.MLDecoder(pc.BCHCode(63, 51)),
    lambda: pc.MLDecoder(pc.ParityCode(70)),
    lambda: pc.MLDecoder(pc.Codebook(["00000", "01101", "11011", "10111"])),
    lambda: pc.OSDDecoder(pc.BCHCode(128, 64, extended=True), 3),
    lambda: pc.OSDDecoder(random_code(1, 200, 70), 2),
    lambda: pc.ChaseDecoder(pc.BCHCode(127, 92), 4),
    lambda: pc.GRANDDecoder(pc.PolynomialCode(128, 0x11E7), 2000),
    lambda: pc.BPDecoder(pc.LDPCCode(200, 100).puncture([0, 7]), 10),
    lambda: pc.BPDecoder(pc.LDPCCode(96, 48), 10, "sum-product"),
    lambda: pc.BPDecoder(pc.LDPCCode(96, 48), 10, schedule="flooding"),
    lambda: pc.HammingCode(3).interleave(8).soft_decoder,
    lambda: pc.BCHCode(255, 131).decoder,
]


def exercise_many(make, p):
    """Bit slices and circuits take other paths for hundreds of words."""
    pc.simulate(make(), p, words=1500, seed=1, workers=1)


MANY_AT_ONCE = [
    (lambda: pc.BCHCode(63, 24), 0.08),
    (lambda: pc.BCHCode(127, 64), 0.06),
    (lambda: pc.BCHCode(300, 174), 0.03),
    (lambda: pc.BCHCode(1023, 923), 0.008),
    (lambda: pc.ReedMullerCode(2, 6), 0.08),
    (lambda: pc.ReedMullerCode(3, 9), 0.03),
    (lambda: pc.LDPCCode(400, 200), 0.02),
    *((lambda depth=depth: pc.GolayCode().interleave(depth), 0.05) for depth in (5, 8, 20, 70)),
]


def exercise_words(n):
    a, b = (pc.pack(random_bits(seed, 150, n)) for seed in (1, 2))
    pc.xor(a, b).unpack(), pc.distance(a, b), pc.weight(a)
    for columns in (5, 13, 30, 64, 130):
        pc.gf2.matmul(a.unpack(), random_bits(3, n, columns))
    for channel in (*map(pc.BSC, (1e-4, 0.02, 0.1, 0.5, 0.99)), pc.FixedWeightChannel(1)):
        channel.transmit(a, seed=n)
    for channel in (pc.AWGN(sigma=0.8), pc.BEC(0.3), pc.ZChannel(0.2)):
        channel.transmit(a, seed=n)


def exercise_analysis(n, k):
    code = random_code(n, n, k)
    code.weight_distribution(workers=1), code.minimum_weight_word()
    light_codewords(structure_of(code), code.minimum_distance() + 4, 1 << 37)
    pc.SearchDecoder(code).correct(random_bits(1, 3, n))


def record(file):
    recorder = native.ffi = native.lib = buffers.ffi = structs.ffi = Recorder(file)
    # The short calls only wrap the general ones, whose memory the recorder can see.
    native.NativeKernels.short_call = lambda self, plan: None
    jobs = [(exercise_code, entry) for entry in CATALOGUE.values()]
    jobs += [(exercise_code, (lambda k=k: pc.HammingCode(k=k), 1)) for k in (5, 11, 12, 20, 27, 57)]
    jobs += [(exercise_decoder, (make,)) for make in OTHER_DECODERS]
    jobs += [(exercise_soft, (make, 2)) for make in SOFT_DECODERS]
    jobs += [(exercise_polar, (n, size)) for n in (8, 16, 64, 512) for size in (1, 5, 32, 40, 100)]
    jobs += [(exercise_many, job) for job in MANY_AT_ONCE]
    jobs += [(exercise_words, (n,)) for n in (*range(1, 67), 72, 127, 128, 129, 200, 256, 1023)]
    jobs += [(exercise_analysis, size) for size in ((40, 20), (70, 18), (200, 12))]
    with pc.use_backend("c"):
        for job, arguments in jobs:
            recorder.reset()
            job(*arguments)
    recorder.reset()
    assert recorder.called == set(FUNCTIONS)


if __name__ == "__main__":
    with open(sys.argv[1], "wb") as recording:
        record(recording)
