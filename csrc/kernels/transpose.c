/* This kernel transposes small matrices of bits whose sides are powers of two. The index of a bit
 * is then its row followed by its column, in binary, so to transpose is to rotate the digits of
 * every index. That is done by swapping two digits at a time, each in one pass. With shuffles, one
 * pass can do several of the swaps. */
#include "../vectors.h"

enum { MOST_DIGITS = 12 };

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

/* The data, a buffer for the next pass, and the digit of the first index that each place now holds.
 */
typedef struct {
    uint64_t *data, *spare;
    size_t limbs, held[MOST_DIGITS];
} digit_order;

HELPER size_t place_of(const size_t *held, size_t digit) {
    size_t place = 0;
    while (held[place] != digit)
        place++;
    return place;
}

HELPER void swap_held(size_t *held, size_t low, size_t high) {
    size_t digit = held[low];
    held[low] = held[high];
    held[high] = digit;
}

HELPER void swap_places(digit_order *order, size_t low, size_t high) {
    uint64_t *result = order->spare;
    swap_digits(low, high, order->data, result, order->limbs);
    swap_held(order->held, low, high);
    order->spare = order->data;
    order->data = result;
}

#if PCX_SHUFFLES
/* Places 3 to 6 number the bytes of a lane. Returns the shuffle that brings the first `count` of
 * the wanted digits to those places, as far as they are among them. */
HELPER vec shuffle_for(size_t *held, const size_t *wanted, size_t count) {
    size_t before[MOST_DIGITS];
    memcpy(before, held, sizeof before);
    for (size_t place = 3; place < 3 + count; place++)
        if (place_of(held, wanted[place - 3]) < 7)
            swap_held(held, place, place_of(held, wanted[place - 3]));
    uint8_t sources[16] = {0};
    for (size_t i = 0; i < 4; i++)
        for (size_t byte = 0; byte < (size_t)1 << i; byte++)
            sources[((size_t)1 << i) + byte] =
                (uint8_t)(sources[byte] | 1 << (place_of(before, held[3 + i]) - 3));
    return vec_splat_lane(sources);
}

/* Swaps digit `low` with the one three places up. This is a macro because a shift must be by a
 * constant. */
#define SWAP_WITHIN_LIMBS(v, low)                                                                  \
    do {                                                                                           \
        vec moved = vec_and(vec_xor(v, vec_right(v, 7 << low)),                                    \
                            vec_splat(~first_halves(low) & first_halves(low + 3)));                \
        v = vec_xor(vec_xor(v, moved), vec_left(moved, 7 << low));                                 \
    } while (0)

/* Does most of the work in one pass: it shuffles the bytes of each lane, transposes each limb as 8
 * x 8 bits, and shuffles again. The three digits that must end lowest are first brought into the
 * lane. */
HELPER void settle_lanes(digit_order *order, const size_t *wanted) {
    size_t *held = order->held;
    for (size_t i = 0, place = 3; i < 3; i++) {
        if (place_of(held, wanted[i]) < 7)
            continue;
        while (held[place] >= wanted[0] && held[place] <= wanted[2])
            place++;
        swap_places(order, place, place_of(held, wanted[i]));
    }
    vec first = shuffle_for(held, wanted, 3);
    for (size_t place = 0; place < 3; place++)
        swap_held(held, place, place + 3);
    vec second = shuffle_for(held, wanted + 3, 4);
    for (uint64_t *at = order->data, *end = at + order->limbs; at < end; at += VEC_LIMBS) {
        vec v = vec_shuffle(vec_load(at), first);
        SWAP_WITHIN_LIMBS(v, 0);
        SWAP_WITHIN_LIMBS(v, 1);
        SWAP_WITHIN_LIMBS(v, 2);
        vec_store(at, vec_shuffle(v, second));
    }
}
#endif

/* Transposes matrices of 2^row_digits rows and 2^column_digits columns, which lie end to end in
 * `limbs` limbs. Their sides have 8 to 64 bits. Both buffers need TRANSPOSE_MARGIN spare limbs on
 * each side, and slack. Returns the one that holds the result. */
KERNEL uint64_t *FOR_SET(transpose_matrices)(size_t row_digits, size_t column_digits, uint64_t *in,
                                             uint64_t *spare, size_t limbs) {
    digit_order order = {in, spare, limbs, {0}};
    size_t digits = row_digits + column_digits, wanted[MOST_DIGITS];
    for (size_t place = 0; place < MOST_DIGITS; place++) {
        order.held[place] = place;
        wanted[place] = place < row_digits ? place + column_digits
                        : place < digits   ? place - row_digits
                                           : place;
    }
#if PCX_SHUFFLES
    /* For the largest matrices it would save no pass. */
    if (digits < MOST_DIGITS)
        settle_lanes(&order, wanted);
#endif
    for (size_t place = 0; place < digits; place++)
        if (order.held[place] != wanted[place])
            swap_places(&order, place, place_of(order.held, wanted[place]));
    return order.data;
}
