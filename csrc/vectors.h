/* This file gives a source the vector operations of one instruction set.
 *
 * A source that includes it is compiled once for each set (see units.py), so a kernel is written
 * only once. Every function that uses vectors must be marked KERNEL, HELPER or SEPARATE, and every
 * exported name must be wrapped in FOR_SET, so that the copies do not clash.
 *
 * Every set has count_ones(limb), and a type `vec` of VEC_BYTES bytes with these operations:
 *
 *   vec_load, vec_store                 need no alignment
 *   vec_splat                           puts one limb in every place
 *   vec_and, vec_or, vec_xor
 *   vec_add, vec_rotate24               work on each limb
 *   vec_left, vec_right                 shift each limb by a constant
 *
 * If PCX_SHUFFLES is 1, a vector is made of 16-byte lanes, and it also has these:
 *
 *   vec_load_lanes, vec_store_lanes     move each lane from or to its own offset
 *   vec_splat_lane                      puts the same 16 bytes in every lane
 *   vec_shuffle(table, indices)         looks up bytes within each lane; an index is below 16, or
 *                                       at least 128 to give zero
 *   vec_zip_low, vec_zip_high           interleave units of 8, 16, 32 or 64 bits within each lane
 *   vec_left_each, vec_right_each       shift each limb by its own count
 *   vec_min_bytes, vec_equal_bytes      work on each byte
 *   vec_sum_bytes                       adds up the bytes of each limb
 *   vec_top_bits                        collects the top bit of each byte in an integer
 *
 * If PCX_PERMUTES is defined, a vector has 64 bytes. It lacks vec_store_lanes, but has these:
 *
 *   vec_permute(unit, order, v)         rearranges units of 16, 32 or 64 bits across lanes
 *   vec_compress32(mask, v)             moves the chosen 32-bit units to the front
 *
 * If PCX_CARRYLESS is defined, there is also a type `limb_pair` of two limbs, with these:
 *
 *   pair_of(low, high), pair_store, pair_xor
 *   pair_up, pair_down                  shift by one limb
 *   pair_dot                            gives low * low + high * high, without carries
 *
 * If X86 is defined, X86(add_epi32) and the like name the intrinsic of that width.
 *
 * Most kernels have a vector loop for as many words as fill whole vectors, and a plain loop for the
 * rest. The plain loop is also the portable version.
 */
#ifndef PCX_VECTORS_H
#define PCX_VECTORS_H

#include "core.h"

#if defined(PCX_FOR_AVX512)
#include "vectors/avx512.h"
#elif defined(PCX_FOR_AVX2)
#include "vectors/avx2.h"
#elif defined(PCX_FOR_NEON)
#include "vectors/neon.h"
#else
#include "vectors/portable.h"
#endif

/* A KERNEL is exported, and is listed in kernels.h. A HELPER is always inlined, so the compiler
 * makes a special copy for the constant arguments of each call, which is fast to run but slow to
 * build. A SEPARATE function is compiled once, and keeps its own registers. */
#define KERNEL PCX_TARGET
#define HELPER PCX_INLINE PCX_TARGET
#define SEPARATE PCX_NOINLINE PCX_TARGET

/* FOR_SET(copy) is pcx_copy_avx2 when the source is compiled for AVX2, and so on. */
#define FOR_SET(name) PCX_NAME_IN_SET(PCX_SET, name)

#undef PCX_SETS_OF_UNIT
#define PCX_SETS_OF_UNIT(X, name) X(PCX_SET, name)

PCX_KERNEL_LIST(PCX_DECLARE_KERNEL, PCX_SET)

enum { VEC_LIMBS = VEC_BYTES / 8, VEC_LANES = VEC_BYTES / 16 };

/* These shift each limb by a count that need not be a constant. */
#if PCX_SHUFFLES
#define shift_left(v, bits) vec_left_each(v, vec_splat(bits))
#define shift_right(v, bits) vec_right_each(v, vec_splat(bits))
#else
#define shift_left vec_left
#define shift_right vec_right
#endif

/* This is a limb with the same value in each of its bytes. */
#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

HELPER uint64_t or_of_limbs(vec v) {
    uint64_t limbs[VEC_LIMBS], all = 0;
    vec_store(limbs, v);
    for (size_t i = 0; i < VEC_LIMBS; i++)
        all |= limbs[i];
    return all;
}

/* Returns the Hamming distance between two rows of limbs. */
HELPER uint32_t limb_distance(const uint64_t *a, const uint64_t *b, size_t limbs) {
    uint32_t ones = 0;
    for (size_t i = 0; i < limbs; i++)
        ones += count_ones(a[i] ^ b[i]);
    return ones;
}

#endif
