/* This kernel transposes small matrices of bits whose sides are powers of two. The index of a bit
 * is then its row followed by its column, in binary, so to transpose is to rotate the digits of
 * every index. That is done by swapping two digits at a time, each in one pass. */
#include "../vectors.h"

/* Returns the bits of VEC_LIMBS limbs, from this one on, whose index has this digit set. */
HELPER vec with_digit(size_t digit, size_t limb) {
#define ONES ~UINT64_C(0)
    static const uint64_t by_limb[3][8] = {{0, ONES, 0, ONES, 0, ONES, 0, ONES},
                                           {0, 0, ONES, ONES, 0, 0, ONES, ONES},
                                           {0, 0, 0, 0, ONES, ONES, ONES, ONES}};
#undef ONES
    if (digit < 6)
        return vec_splat(~first_halves(digit));
    if (digit < 9)
        return vec_load(by_limb[digit - 6] + limb % 8);
    return vec_splat(0 - (uint64_t)(limb >> (digit - 6) & 1));
}

/* Each bit moves up or down by 2^high - 2^low, or stays. So a limb takes bits from one limb on each
 * side of it, which may be the limb itself. Which bits those are repeats with a short period. */
SEPARATE void swap_digits(size_t low, size_t high, const uint64_t *in, uint64_t *restrict out,
                          size_t limbs) {
    size_t distance = ((size_t)1 << high) - ((size_t)1 << low);
    size_t apart = high < 6 ? 0 : (distance + 63) / 64;
    size_t shift = high < 6 ? distance : 64 * apart - distance;
    size_t up_digit = high < 6 ? high : low, down_digit = high < 6 ? low : high;
    size_t period = larger(VEC_LIMBS, ((size_t)2 << high) / 64);
    for (size_t first = 0; first < period; first += VEC_LIMBS) {
        vec moves = vec_xor(with_digit(low, first), with_digit(high, first));
        vec up = vec_and(moves, with_digit(up_digit, first));
        vec down = vec_and(moves, with_digit(down_digit, first));
        vec stays = vec_xor(moves, vec_splat(~UINT64_C(0)));
        for (size_t i = first; i < limbs; i += period) {
            vec raised = vec_and(shift_left(vec_load(in + i + apart), shift), up);
            vec lowered = vec_and(shift_right(vec_load(in + i - apart), shift), down);
            vec_store(out + i, vec_or(vec_or(vec_and(vec_load(in + i), stays), raised), lowered));
        }
    }
}

/* Transposes matrices of 2^row_digits rows and 2^column_digits columns, which lie end to end in
 * `limbs` limbs. Both buffers need TRANSPOSE_MARGIN spare limbs on each side, and slack. Returns
 * the one that holds the result. */
KERNEL uint64_t *FOR_SET(transpose_matrices)(size_t row_digits, size_t column_digits, uint64_t *in,
                                             uint64_t *spare, size_t limbs) {
    size_t digits = row_digits + column_digits, held[12];
    for (size_t place = 0; place < digits; place++)
        held[place] = place;
    for (size_t place = 0; place < digits; place++) {
        size_t wanted = (place + column_digits) % digits, found = place;
        while (held[found] != wanted)
            found++;
        if (found == place)
            continue;
        swap_digits(place, found, in, spare, limbs);
        held[found] = held[place];
        uint64_t *result = spare;
        spare = in;
        in = result;
    }
    return in;
}
