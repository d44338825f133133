/* Random bits: eight lanes of Doty-Humphrey's SFC64, and geometric gaps drawn from them. */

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

/* Two vectors at a time hide the generator's latency, and fit in any machine's registers. */
enum { ABREAST = VEC_LIMBS < 8 ? 2 : 1 };

HELPER void random_lanes(pcx_generator *generator, size_t lane, uint32_t digits, uint32_t depth,
                         uint8_t *out, size_t rows) {
    sfc_lanes state[ABREAST];
    vec counter = vec_splat(generator->counter), one = vec_splat(1);
    UNROLL for (size_t j = 0; j < ABREAST; j++) {
        size_t at = lane + j * VEC_LIMBS;
        state[j].a = vec_load(generator->a + at);
        state[j].b = vec_load(generator->b + at);
        state[j].c = vec_load(generator->c + at);
    }
    for (size_t row = 0; row < rows; row++) {
        vec bits[ABREAST];
        UNROLL for (size_t j = 0; j < ABREAST; j++) bits[j] = next_random(&state[j], counter);
        counter = vec_add(counter, one);
        for (uint32_t digit = 1; digit < depth; digit++, counter = vec_add(counter, one)) {
            UNROLL for (size_t j = 0; j < ABREAST; j++) {
                vec fair = next_random(&state[j], counter);
                bits[j] = digits >> digit & 1 ? vec_or(bits[j], fair) : vec_and(bits[j], fair);
            }
        }
        UNROLL for (size_t j = 0; j < ABREAST; j++) {
            vec_store(out + row * ROW_BYTES + 8 * lane + j * VEC_BYTES, bits[j]);
        }
    }
    UNROLL for (size_t j = 0; j < ABREAST; j++) {
        size_t at = lane + j * VEC_LIMBS;
        vec_store(generator->a + at, state[j].a);
        vec_store(generator->b + at, state[j].b);
        vec_store(generator->c + at, state[j].c);
    }
}

/* Bits set with chance digits / 2^depth, where `digits` is odd. AND with a fair bit takes a chance
 * x to x / 2 and OR takes it to (1 + x) / 2, so each draw adds one binary digit, lowest first. */
KERNEL void random_rows(pcx_generator *generator, uint32_t digits, uint32_t depth, uint8_t *out,
                        size_t rows) {
    for (size_t lane = 0; lane < ROW_LIMBS; lane += ABREAST * VEC_LIMBS) {
        if (depth == 1)
            random_lanes(generator, lane, 1, 1, out, rows);
        else
            random_lanes(generator, lane, digits, depth, out, rows);
    }
    generator->counter += rows * depth;
}

/* Walker's alias method. The low byte of a draw picks an entry; the entry is a threshold for the
 * draw, with the other outcome in its own low byte. */
HELPER uint64_t draw_digit(const uint64_t *table, uint64_t draw) {
    uint64_t entry = table[draw & 255];
    return (draw < entry ? draw : entry) & 255;
}

KERNEL void draw_gaps(pcx_gaps *gaps) {
    uint64_t draws[GAP_BATCH], *skips = gaps->skips, longest = gaps->longest;
    for (size_t level = 0; level < gaps->law.levels; level++) {
        const uint64_t *table = gaps->law.tables + 256 * level;
        random_rows(&gaps->generator, 1, 1, (uint8_t *)draws, GAP_BATCH / ROW_LIMBS);
        if (level == 0) {
            UNROLL for (size_t i = 0; i < GAP_BATCH; i++) skips[i] = draw_digit(table, draws[i]);
        } else {
            for (size_t i = 0; i < GAP_BATCH; i++) {
                uint64_t skip = skips[i] << 8 | draw_digit(table, draws[i]);
                skips[i] = skip < longest ? skip : longest;
            }
        }
    }
    gaps->next = 0;
}

/* Visits the flips among the next `length` bits. With `padding`, they are words of `bits` bits with
 * that many spare bits after each. */
HELPER void walk_gaps(pcx_gaps *gaps, uint8_t *data, uint64_t length, uint64_t bits,
                      uint64_t padding, int toggle) {
    enum { SCALE = 47 };
    if (!gaps->law.levels)
        return;
    const uint64_t longest = gaps->longest, reciprocal = (UINT64_C(1) << SCALE) / bits + 1;
    uint64_t at = 0 - gaps->passed;
    for (;; draw_gaps(gaps)) {
        for (size_t next = gaps->next; next < GAP_BATCH; next++) {
            uint64_t skip = gaps->skips[next], flips = skip < longest;
            uint64_t position = at + skip;
            if (position >= length) {
                gaps->passed = length - at;
                gaps->next = next;
                return;
            }
            at = position + flips;
            position += (position * reciprocal >> SCALE) * padding;
            uint8_t bit = (uint8_t)(flips << position % 8);
            data[position / 8] = toggle ? data[position / 8] ^ bit : data[position / 8] | bit;
        }
    }
}

KERNEL void flip_gaps(pcx_gaps *gaps, size_t bits, uint8_t *words, size_t count) {
    if (bits)
        walk_gaps(gaps, words, count * bits, bits, 8 * slot_for(bits) - bits, 1);
}

KERNEL void set_gaps(pcx_gaps *gaps, uint8_t *stream, size_t bytes) {
    walk_gaps(gaps, stream, 8 * bytes, 8, 0, 0);
}
