/* These kernels make random bits, with eight lanes of Doty-Humphrey's generator SFC64, and throw
 * darts with them. A dart is a uniformly random position in a block of bits. docs/noise.md defines
 * the bits that a seed gives, and they must never change by accident. */
#include "../vectors.h"

typedef struct {
    vec a, b, c;
} sfc_lanes;

HELPER vec next_random(sfc_lanes *state, vec counter) {
    vec result = vec_add(vec_add(state->a, counter), state->b);
    state->a = vec_xor(state->b, vec_right(state->b, 11));
    state->b = vec_add(state->c, vec_left(state->c, 3));
    state->c = vec_add(vec_rotate24(state->c), result);
    return result;
}

/* Each step of the generator waits for the one before, so two vectors are advanced side by side to
 * keep the CPU busy. More than two would not fit in the registers of every machine. */
enum { VECTORS_AT_ONCE = VEC_LIMBS < 8 ? 2 : 1 };

HELPER void random_lanes(pcx_generator *generator, size_t lane, uint32_t digits, uint32_t depth,
                         uint8_t *out, size_t rows) {
    sfc_lanes state[VECTORS_AT_ONCE];
    vec counter = vec_splat(generator->counter), one = vec_splat(1);
    REPEAT(j, VECTORS_AT_ONCE, {
        size_t at = lane + j * VEC_LIMBS;
        state[j].a = vec_load(generator->a + at);
        state[j].b = vec_load(generator->b + at);
        state[j].c = vec_load(generator->c + at);
    });
    for (size_t row = 0; row < rows; row++) {
        vec bits[VECTORS_AT_ONCE];
        REPEAT(j, VECTORS_AT_ONCE, bits[j] = next_random(&state[j], counter));
        counter = vec_add(counter, one);
        for (uint32_t digit = 1; digit < depth; digit++, counter = vec_add(counter, one)) {
            REPEAT(j, VECTORS_AT_ONCE, {
                vec fair = next_random(&state[j], counter);
                bits[j] = digits >> digit & 1 ? vec_or(bits[j], fair) : vec_and(bits[j], fair);
            });
        }
        REPEAT(j, VECTORS_AT_ONCE,
               { vec_store(out + row * ROW_BYTES + 8 * lane + j * VEC_BYTES, bits[j]); });
    }
    REPEAT(j, VECTORS_AT_ONCE, {
        size_t at = lane + j * VEC_LIMBS;
        vec_store(generator->a + at, state[j].a);
        vec_store(generator->b + at, state[j].b);
        vec_store(generator->c + at, state[j].c);
    });
}

/* Fills rows with bits that are set with chance digits / 2^depth, where `digits` is odd. AND with a
 * fair bit takes a chance x to x / 2, and OR takes it to (1 + x) / 2. So each draw adds one binary
 * digit to the chance, starting with the lowest. */
KERNEL void FOR_SET(random_rows)(pcx_generator *generator, uint32_t digits, uint32_t depth,
                                 uint8_t *out, size_t rows) {
    for (size_t lane = 0; lane < ROW_LIMBS; lane += VECTORS_AT_ONCE * VEC_LIMBS) {
        if (depth == 1)
            random_lanes(generator, lane, 1, 1, out, rows);
        else
            random_lanes(generator, lane, digits, depth, out, rows);
    }
    generator->counter += rows * depth;
}

/* Draws how many darts the next block gets, and then their positions, 32 to a row. */
HELPER void next_block(pcx_darts *darts) {
    if (darts->next_draw == ROW_LIMBS) {
        FOR_SET(random_rows)(&darts->counter, 1, 1, (uint8_t *)darts->draws, 1);
        darts->next_draw = 0;
    }
    uint64_t draw = darts->draws[darts->next_draw++];
    darts->count = darts->law.least + alias_outcome(darts->law.table, darts->law.size, draw);
    darts->passed = 0;
    if (darts->count)
        FOR_SET(random_rows)(&darts->thrower, 1, 1, (uint8_t *)darts->darts,
                             (darts->count + 31) / 32);
}

/* This says where the bits [first, first + length) of a block lie among the words: they begin at
 * bit `offset` of a word, and each word is followed by `padding` unused bits. Multiplying by
 * `reciprocal` and shifting down by `scale` divides by the length of a word. */
typedef struct {
    uint32_t first, length, offset, padding, reciprocal, scale;
} dart_range;

/* Toggles or sets the bit under each dart that falls within the range.
 *
 * The first loop works out a byte and a mask for every dart. It has no branches, so compilers
 * vectorise it. The second loop applies the masks. A dart outside the range gets a mask of zero,
 * which changes nothing. Such darts are spread over many bytes within the range, because updates of
 * one and the same byte would each have to wait for the last. */
HELPER void land_darts(const uint16_t *restrict darts, size_t count, dart_range range,
                       int whole_block, int toggle, uint8_t *words) {
    uint32_t places[PCX_MOST_DARTS], bits[PCX_MOST_DARTS + 4];
    uint32_t miss_mask = 0;
    while (!whole_block && 16 * miss_mask + 16 <= range.length)
        miss_mask = 2 * miss_mask + 1;
    for (size_t i = 0; i < (count + 31) / 32 * 32; i++) {
        uint32_t offset = darts[i] % (uint32_t)PCX_BLOCK_BITS - range.first;
        uint32_t hits = whole_block || offset < range.length, at = offset + range.offset;
        at += (at * range.reciprocal >> range.scale) * range.padding;
        places[i] = hits ? at / 8 : darts[i] & miss_mask;
        bits[i] = hits << at % 8;
    }
    /* The darts that round the count up are made harmless, which spares the loop a ragged end. */
    memset(bits + count, 0, 4 * sizeof *bits);
    for (size_t i = 0; i < count; i += 4)
        REPEAT(j, 4, {
            uint8_t *byte = words + places[i + j];
            *byte = (uint8_t)(toggle ? *byte ^ bits[i + j] : *byte | bits[i + j]);
        });
}

/* Toggles or sets the bits that darts hit in the next `count` words. The words may begin and end
 * anywhere in a block. */
KERNEL void FOR_SET(throw_darts)(pcx_darts *darts, int toggle, size_t bits, uint8_t *words,
                                 size_t count) {
    if (!darts->law.size || !bits)
        return;
    dart_range range = {0, 0, 0, (uint32_t)(8 * slot_for(bits) - bits), 0, 15};
    while ((size_t)1 << (range.scale - 15) < bits)
        range.scale++;
    range.reciprocal = (uint32_t)(((size_t)1 << range.scale) / bits + 1);
    for (size_t at = 0, end = count * bits; at < end; at += range.length) {
        if (darts->passed == PCX_BLOCK_BITS)
            next_block(darts);
        range.first = (uint32_t)darts->passed;
        range.length = (uint32_t)smaller(PCX_BLOCK_BITS - darts->passed, end - at);
        darts->passed += range.length;
        if (darts->count && range.length == PCX_BLOCK_BITS && toggle)
            land_darts(darts->darts, darts->count, range, 1, 1, words);
        else if (darts->count && toggle)
            land_darts(darts->darts, darts->count, range, 0, 1, words);
        else if (darts->count)
            land_darts(darts->darts, darts->count, range, 0, 0, words);
        uint32_t passed = (range.offset + range.length) * range.reciprocal >> range.scale;
        range.offset += range.length - passed * (uint32_t)bits;
        words += passed * slot_for(bits);
    }
}
