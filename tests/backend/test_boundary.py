"""What could go wrong between Python and C."""

import ctypes
import dataclasses
import functools
import mmap
import sys

import numpy as np
import pytest

import pycodes as pc

from ..helpers import CATALOGUE, fields, python, random_bits

GUARD = 256
needs_c = pytest.mark.skipif("c" not in pc.backends(), reason="there is no C core")


@functools.cache
def between_fences(pages):
    page, size = mmap.PAGESIZE, pages * mmap.PAGESIZE
    memory = np.frombuffer(mmap.mmap(-1, size + 2 * page), np.uint8)
    protect = ctypes.CDLL(None).mprotect
    for offset in (0, page + size):
        assert protect(ctypes.c_void_p(memory.ctypes.data + offset), ctypes.c_size_t(page), 0) == 0
    return memory[page:-page]


def fenced(array, at_end):
    """A copy against a page that may not be touched, so that even a stray read is a crash. The next
    copy may overwrite it."""
    memory = between_fences(-(-array.nbytes // mmap.PAGESIZE))
    start = (len(memory) - array.nbytes) * at_end
    copy = memory[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


def guarded(array):
    """(a view of the same shape between guard bytes, a function that checks them)."""
    memory = np.full(array.nbytes + 2 * GUARD, 0xA5, np.uint8)
    view = memory[GUARD:-GUARD].view(array.dtype).reshape(array.shape)
    return view, lambda: memory[:GUARD].tobytes() == memory[-GUARD:].tobytes() == b"\xa5" * GUARD


LIGHT_NOISE, HEAVY_NOISE = pc.BSC(0.01), pc.BSC(0.3)


@functools.cache
def operations(name, count):
    """Each with its input and its result, as bits and then packed. All backends share them."""
    code = CATALOGUE[name][0]()
    messages = random_bits(count, count, code.k)
    words = pc.BSC(0.02).transmit(code.encode(messages), seed=1)
    calls = [
        (code.encode, messages),
        (lambda words, **out: code.decode(words, False, **out), words),
        (lambda words, **out: LIGHT_NOISE.transmit(words, 1, **out), words),
        (lambda words, **out: HEAVY_NOISE.transmit(words, 1, **out), words),
        (lambda words, **out: pc.xor(words, words, **out), words),
    ]
    with pc.use_backend(pc.backends()[-1]):
        cases = [(operation, bits, operation(bits)) for operation, bits in calls]
    return [(*case, pc.pack(case[1]), pc.pack(case[2])) for case in cases]


@pytest.mark.parametrize("name", CATALOGUE)
def test_outputs_stay_between_their_guard_bytes(name, backend):
    for count in (1, 33, 64):
        for operation, bits, expected, packed, packed_expected in operations(name, count):
            out, intact = guarded(expected)
            assert operation(bits, out=out) is out
            assert np.array_equal(out, expected) and intact()
            array, intact = guarded(packed_expected.array)
            array[...] = 0
            out = pc.Packed(array, expected.shape[1])
            assert operation(packed, out=out) == packed_expected and intact()


@needs_c
@pytest.mark.skipif(sys.platform == "win32", reason="needs mprotect")
@pytest.mark.parametrize("name", CATALOGUE)
@pytest.mark.parametrize("at_end", [False, True])
def test_nothing_is_read_outside_an_input(name, at_end):
    code, cases = CATALOGUE[name][0](), operations(name, 3) + operations(name, 64)
    for backend in pc.backends()[1:]:
        with pc.use_backend(backend):
            for operation, bits, expected, packed, packed_expected in cases:
                packed = pc.Packed(fenced(packed.array, at_end), bits.shape[1])
                assert operation(packed) == packed_expected
                assert np.array_equal(operation(fenced(bits, at_end)), expected)
            data = np.arange(131, dtype=np.uint8)
            stream = np.frombuffer(code.encode_bytes(fenced(data, at_end)), np.uint8)
            assert code.decode_bytes(fenced(stream, at_end), 131) == data.tobytes()


@needs_c
@pytest.mark.parametrize("name", ["hamming", "golay", "algebraic bch", "interleaved hamming"])
def test_the_shortest_calls_give_the_same_results(name, monkeypatch):
    code = CATALOGUE[name][0]()
    words = pc.BSC(0.05).transmit(code.encode(random_bits(1, 41, code.k)), 1)

    def results():
        stream = pc.BSC(0.05).transmit(code.encode_bytes(bytes(range(99))), 1)
        decoded = [
            code.decode(pc.pack(words), strict=False).unpack(),
            code.decode_bytes(stream, strict=False),
        ]
        return [
            *fields(code.correct(words)),
            *decoded,
            pc.simulate(code, 0.1, words=300, seed=1).bit_error,
        ]

    expected = results()
    monkeypatch.setattr("pycodes._backend.native.CALL_NANOSECONDS", 1)
    monkeypatch.setattr("pycodes.rates.sampling.chunks.SLICE_NANOSECONDS", 1)
    np.testing.assert_equal(results(), expected)


@pytest.mark.parametrize("shift", [-5, 0, 3])
def test_out_may_overlap_the_input(shift, backend):
    code, count = pc.GolayCode(), 9000
    messages = random_bits(1, count, 12)
    words = code.encode(messages)
    memory = np.zeros(count * 23 + 20, np.uint8)
    source = memory[10 : 10 + count * 12].reshape(count, 12)
    source[...] = messages
    target = memory[10 + shift : 10 + shift + count * 23].reshape(count, 23)
    assert np.array_equal(code.encode(source, out=target), words)

    memory = np.zeros(count + 20, np.uint32)
    source, target = (pc.Packed(memory[at : at + count], 23) for at in (10, 10 + shift))
    for operation in (
        lambda w, **out: pc.BSC(0.01).transmit(w, 1, **out),
        lambda w, **out: pc.xor(pc.pack(words[::-1]), w, **out),
    ):
        source.array[...] = pc.pack(words).array
        assert operation(source, out=target) == operation(pc.pack(words))
    source.array[...] = pc.pack(words).array
    weights = pc.weight(source, out=target.array.view(np.int32))
    assert np.array_equal(weights, words.sum(axis=1))


def test_a_bad_value_leaves_an_array_that_is_its_own_out_untouched(backend):
    words = np.zeros((50_000, 7), np.uint8)
    words[-1, -1] = 2
    with pytest.raises(pc.InputError, match=r"words\[49999, 6\] is 2"):
        pc.BSC(0.5).transmit(words, out=words)
    assert words.sum() == 2
    a, b = pc.Packed([1, 2], 4), pc.Packed([4, 4], 4)
    b.array[1] = 0x84
    with pytest.raises(pc.InputError, match=r"b.array\[1\] is 0x84"):
        pc.xor(a, b, out=a)
    assert a.array.tolist() == [1, 2]


@pytest.mark.parametrize("code", [pc.HammingCode(3), pc.GolayCode(), pc.HsiaoCode(64)], ids=repr)
def test_a_packed_array_that_is_changed_later_is_checked_again(code, backend):
    words = code.encode(pc.pack(random_bits(1, 5000, code.k)))
    words.array[4321] = np.iinfo(words.array.dtype).max
    uses = [code.decode, code.correct, code.syndrome, code.detect, pc.weight, pc.Packed.unpack]
    for use in [*uses, pc.BSC(0.1).transmit, lambda words: pc.xor(words, words)]:
        with pytest.raises(pc.InputError, match=r"array\[4321\] is .*padding bit"):
            use(words)


def test_a_packed_array_whose_shape_is_changed_later_is_checked_again(backend):
    code = pc.HsiaoCode(64)
    words = code.encode(pc.pack(random_bits(1, 10, 64)))
    words.array.resize((4, 5), refcheck=False)
    with pytest.raises(pc.InputError, match="last axis of 2 limbs"):
        code.decode(words)


@needs_c
def test_the_last_check_refuses_what_cffi_would_let_through():
    from pycodes._backend import kernels, layout

    with pc.use_backend("c"):
        convert, bits = kernels().convert, layout.Batch(layout.Form.BITS8, np.zeros(230, np.uint8))
    frozen = np.frombuffer(bytes(40), np.uint8)
    for wrong in (
        np.zeros(39, np.uint8),
        np.zeros(41, np.uint8)[1:],
        np.zeros(40, np.int8),
        frozen,
    ):
        with pytest.raises((TypeError, ValueError)):
            convert(23, bits, layout.Batch(layout.Form.PACKED, wrong), 10)


@pytest.mark.slow
@needs_c
def test_streams_past_two_to_the_32_bits():
    code, size = pc.HsiaoCode(64), (1 << 29) + 80
    data = np.zeros(size, np.uint8)
    data[-80:] = np.arange(80)
    stream = code.encode_bytes(data)
    assert stream[-90:] == code.encode_bytes(data[-80:])
    del data
    stream = pc.BSC(1e-8).transmit(stream, seed=1)
    assert np.count_nonzero(np.frombuffer(stream, np.uint8)[1 << 29 : -90]) > 0
    decoded = np.frombuffer(code.decode_bytes(stream), np.uint8)
    assert decoded[-80:].tolist() == list(range(80)) and not decoded[:-80].any()


@needs_c
@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
def test_a_failed_allocation_in_c_is_a_memory_error():
    program = """
import resource, numpy as np, pycodes as pc
words = pc.Packed(np.zeros((1, 1 << 24), np.uint64), 1 << 30)
channel = pc.FixedWeightChannel(1)
channel.transmit("00")
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + (1 << 25), -1))
try:
    channel.transmit(words, out=words)
except MemoryError as error:
    print(error, pc.weight(channel.transmit("000")))
"""
    assert python("-c", program, text=True).stdout.endswith("its scratch memory 1\n")


@needs_c
def test_a_plan_that_c_does_not_know_is_refused():
    from pycodes._backend import kernels, layout, protocol
    from pycodes.decoders.table.plans import DetectPlan
    from pycodes.structure import structure_of

    class Forgotten(DetectPlan):
        kernel = "forgotten"

    plan, words = Forgotten(structure_of(pc.HammingCode(3)).maps, True), np.ones((9, 1), np.uint8)
    with pc.use_backend("c"), pytest.raises(TypeError, match="does not know"):
        kernels().decode(plan, layout.packed(words), protocol.Outputs(), 9)


@needs_c
@pytest.mark.parametrize("kind", [0, -1, 1000])
def test_c_refuses_a_kind_that_is_unset_or_out_of_range(kind):
    from pycodes._backend._core import ffi, lib

    table, data = lib.pcx_backend(b"c"), ffi.new("uint64_t[]", 1000)
    batch = ffi.new("pcx_batch *", (lib.PCX_PACKED, data, 8))
    map = ffi.new("pcx_map *", {"kind": kind, "in_bits": 7, "out_bits": 7})
    decoder = ffi.new("pcx_decoder *", {"kind": kind, "n": 7, "k": 4})
    channel, stream = ffi.new("pcx_channel *", {"kind": kind}), ffi.cast("pcx_stream *", data)
    results = {
        lib.pcx_apply(table, map, batch, batch, 0, 1),
        lib.pcx_decode(table, decoder, batch, *[ffi.NULL] * 4, 0, 1),
        lib.pcx_simulate(table, decoder, stream, 0, 8, 8, ffi.NULL),
        lib.pcx_stream_size(kind),
        lib.pcx_seed_size(kind),
        lib.pcx_stream_start(table, stream, channel, bytes(2000)),
    }
    assert results == {lib.PCX_BAD_PLAN}
    assert lib.pcx_decoder_kind(b"symmetric") == lib.pcx_channel_kind(b"bch") == 0


@needs_c
@pytest.mark.skipif(sys.platform == "win32", reason="needs mprotect")
@pytest.mark.parametrize(
    ("channel", "size"),
    [
        (pc.BSC(0.1), 768),
        (pc.FixedWeightChannel(2), 384),
        (pc.GilbertElliottChannel(0.01, 0.1), 1728),
    ],
    ids=repr,
)
def test_a_stream_reads_only_the_seed_of_its_own_generators(channel, size):
    from pycodes._backend._core import ffi, lib

    from pycodes._backend import kernels, plans
    from pycodes._backend.native.structs import struct_for
    from pycodes.channels.user import channel_engine_of

    plan = channel_engine_of(channel).plan
    struct = struct_for(plan)
    assert lib.pcx_seed_size(struct.kind) == plan.generators * plans.GENERATOR_BYTES == size
    seed = ffi.from_buffer("uint8_t[]", fenced(np.ones(size, np.uint8), at_end=True))
    memory, intact = guarded(np.zeros(lib.pcx_stream_size(struct.kind), np.uint8))
    stream = ffi.cast("pcx_stream *", ffi.from_buffer(memory))
    assert lib.pcx_stream_start(lib.pcx_backend(b"c"), stream, struct, seed) == 0 and intact()
    with pc.use_backend("c"), pytest.raises(TypeError, match=f"a seed of {size} bytes"):
        kernels().open_noise(plan, bytes(size - 1))


@needs_c
def test_a_channel_that_c_cannot_run_is_refused():
    from pycodes._backend import bit_laws, kernels
    from pycodes.channels.symmetric import SymmetricPlan

    class Forgotten(SymmetricPlan):
        kernel = "forgotten"

    darts = bit_laws.DartLaw(np.zeros(2, np.uint64), least=bit_laws.MOST_DARTS - 1)
    for plan in (Forgotten(bit_laws.FAIR_BITS), SymmetricPlan(bit_laws.BitLaw(darts=darts))):
        with pc.use_backend("c"), pytest.raises(TypeError, match="does not know"):
            kernels().open_noise(plan, bytes(768))


@needs_c
def test_parameters_that_do_not_fit_their_c_fields_are_refused():
    from pycodes._backend.native.structs import struct_for
    from pycodes.decoders.interleaved import InterleavedPlan
    from pycodes.decoders.reed import ReedPlan
    from pycodes.decoders.table.plans import DetectPlan
    from pycodes.structure import structure_of

    class WithoutMonomials(DetectPlan):
        kernel = "reed"

    maps = structure_of(pc.HammingCode(3)).maps
    with pytest.raises(AttributeError, match="monomials"):
        struct_for(WithoutMonomials(maps, True))
    for monomials in (np.array([-1]), np.array([1 << 32]), np.array([0.5]), [1]):
        with pytest.raises(TypeError, match="uint32"):
            struct_for(ReedPlan(maps, True, monomials))
    plan = InterleavedPlan(maps, True, DetectPlan(maps, True), 2)
    with pytest.raises(TypeError, match="needs a pcx_decoder"):
        struct_for(dataclasses.replace(plan, inner=maps.encoder))
    with pytest.raises(OverflowError):
        struct_for(dataclasses.replace(plan, depth=-1))
