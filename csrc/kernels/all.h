/* Every kernel, written once and compiled for each instruction set. The including file defines
 * PCX_KERNELS (the table's name), PCX_TARGET (a function attribute), count_ones, and a type `vec`
 * of VEC_BYTES bytes with these operations:
 *
 *   vec_load, vec_store                 unaligned
 *   vec_splat                           one limb in every place
 *   vec_and, vec_or, vec_xor
 *   vec_add, vec_rotate24               on each limb
 *   vec_left, vec_right                 on each limb, by a constant
 *
 * If PCX_SHUFFLES is 1, a vector is made of 16-byte lanes, and has also:
 *
 *   vec_load_lanes, vec_store_lanes     each lane at its own offset
 *   vec_splat_lane                      16 bytes in every lane
 *   vec_shuffle(table, indices)         within a lane; an index is below 16, or 128 up for zero
 *   vec_zip_low, vec_zip_high           interleave units of 8, 16, 32 or 64 bits, within a lane
 *   vec_left_each, vec_right_each       each limb by its own count
 *   vec_min_bytes, vec_equal_bytes
 *   vec_sum_bytes                       the sum of the bytes of each limb
 *   vec_top_bits                        the top bit of each byte, as an integer
 *
 * If PCX_PERMUTES is defined, a vector has 64 bytes. It has no vec_store_lanes, but instead:
 *
 *   vec_permute(unit, order, v)         units of 16, 32 or 64 bits, across lanes
 *   vec_compress32(mask, v)             the chosen 32-bit units, moved to the front
 *
 * If PCX_CARRYLESS is defined, there is a type `duo` of two limbs, with:
 *
 *   duo_of(low, high), duo_store, duo_xor
 *   duo_up, duo_down                    a shift by one limb
 *   duo_dot                             low times low plus high times high, without carries
 *
 * A kernel's shuffling loop takes as many words as fill whole vectors, and its plain loop the rest.
 */
#define KERNEL static PCX_TARGET
#define HELPER PCX_INLINE PCX_TARGET

enum { VEC_LIMBS = VEC_BYTES / 8, VEC_LANES = VEC_BYTES / 16 };

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

#include "planes.h"
#include "arithmetic.h"
#include "scan.h"
#include "streams.h"
#include "slots.h"
#include "matrix.h"
#include "remainder.h"
#include "runs.h"
#include "lookup.h"
#include "random.h"
#include "votes.h"
#include "weights.h"

const pcx_kernels PCX_KERNELS = {
    .copy = copy,
    .add = add,
    .distance = distance,
    .clear_padding = clear_padding,
    .has_padding = has_padding,
    .find_nonzero = find_nonzero,
    .count_failed = count_failed,
    .gather_bits8 = gather_bits8,
    .gather_bits64 = gather_bits64,
    .scatter_bits = scatter_bits,
    .mirror_bytes = mirror_bytes,
    .spread = spread,
    .squeeze = squeeze,
    .resize = resize,
    .matrix = matrix,
    .remainder = divide_words,
    .add_run = add_run,
    .patch = patch,
    .decode_in_registers = decode_in_registers,
    .random_rows = random_rows,
    .throw_darts = throw_darts,
    .majority = majority,
    .reed = reed,
    .least_distance = least_distance,
    .next_at_distance = next_at_distance,
    .count_distances = count_distances,
    .tally = tally_errors,
};
