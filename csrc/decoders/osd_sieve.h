/* This part of osd.c rules out nearly all candidates, a vector of them at a time.
 *
 * A candidate's key is its flips on the 32 most reliable positions of the rest. A wrong candidate
 * flips about half of those, which alone costs more than the best so far. The sieve adds the cost
 * of the key to that of the flips on the basis, in bytes. It always rounds down, so whatever it
 * rules out is truly too dear, and its precision has no effect on the answer. */
#ifndef PCX_DECODERS_OSD_SIEVE_H
#define PCX_DECODERS_OSD_SIEVE_H

/* A key is cut into digits, each as wide as one table lookup can take. */
enum { KEY_BITS = 32, DIGIT_BITS = PCX_SHUFFLES ? 4 : 8 };
enum { DIGITS = KEY_BITS / DIGIT_BITS, DIGIT_VALUES = 1 << DIGIT_BITS };
enum { SIEVE_WIDTH = PCX_SHUFFLES ? VEC_BYTES : 16, DEAREST_BYTE = 127 };

#if defined(PCX_FOR_AVX512)
#define vec_add_bytes_saturating _mm512_adds_epu8
#elif defined(PCX_FOR_AVX2)
#define vec_add_bytes_saturating _mm256_adds_epu8
#elif defined(PCX_FOR_NEON)
#define vec_add_bytes_saturating vqaddq_u8
#endif

/* This lists ways to end a candidate: with one more row, or with two. It has a plane of bytes for
 * each digit of their keys, and a last plane for their costs on the basis. */
typedef struct {
    uint8_t *planes;
    size_t stride;
} ending_list;

typedef struct {
    /* A byte counts cost in units of 2^shift. */
    unsigned shift;
    uint8_t digit_costs[DIGITS][DIGIT_VALUES];
} key_sieve;

/* Each plane has a spare vector at its end, so whole vectors can be read and written anywhere. */
HELPER ending_list new_endings(pcx_workspace *space, size_t count) {
    ending_list list = {.stride = (count / 64 + 2) * 64};
    list.planes = pcx_take(space, (DIGITS + 1) * list.stride);
    if (list.planes)
        memset(list.planes, 0, (DIGITS + 1) * list.stride);
    return list;
}

HELPER uint8_t cost_byte(uint32_t cost, unsigned shift) {
    return (uint8_t)(cost >> shift < DEAREST_BYTE ? cost >> shift : DEAREST_BYTE);
}

HELPER unsigned digit_of(uint32_t key, size_t digit) {
    return key >> digit * DIGIT_BITS & (DIGIT_VALUES - 1);
}

/* Returns the finest unit in which this cost fits a byte. */
HELPER unsigned shift_for(int64_t cost) {
    unsigned shift = 0;
    while (cost >> shift > DEAREST_BYTE)
        shift++;
    return shift;
}

/* `bit_costs` has the cost of each bit of a key. */
HELPER void tabulate_digits(key_sieve *sieve, const uint32_t *bit_costs) {
    unsigned shift = sieve->shift;
    for (size_t digit = 0; digit < DIGITS; digit++, bit_costs += DIGIT_BITS) {
        uint32_t sums[DIGIT_VALUES] = {0};
        REPEAT(bit, DIGIT_BITS, {
            for (uint32_t value = 0; value < DIGIT_VALUES; value++)
                sums[value] += bit_costs[bit] & (0 - (value >> bit & 1));
        });
        for (size_t value = 0; value < DIGIT_VALUES; value++)
            sieve->digit_costs[digit][value] = cost_byte(sums[value], shift);
    }
}

HELPER void list_keys(ending_list singles, const uint32_t *keys, size_t count) {
    for (size_t digit = 0; digit < DIGITS; digit++)
        for (size_t i = 0; i < count; i++)
            singles.planes[digit * singles.stride + i] = (uint8_t)digit_of(keys[i], digit);
}

HELPER void list_costs(ending_list singles, const uint32_t *costs, size_t count, unsigned shift) {
    for (size_t i = 0; i < count; i++)
        singles.planes[DIGITS * singles.stride + i] = cost_byte(costs[i], shift);
}

/* Returns how many pairs of k rows have a first row below `row`. */
HELPER size_t pairs_before(size_t k, size_t row) { return row * (2 * k - row - 1) / 2; }

/* Lists the pairs whose first row is below `rows`, in lexicographic order. A cost is at most 127,
 * so adding whole limbs never carries from one byte to the next. */
HELPER void list_pairs(ending_list pairs, ending_list singles, size_t k, size_t rows) {
    for (size_t plane = 0; plane <= DIGITS; plane++) {
        const uint8_t *from = singles.planes + plane * singles.stride;
        uint8_t *to = pairs.planes + plane * pairs.stride;
        for (size_t row = 0; row < rows; to += k - ++row) {
            vec first = vec_splat(EACH_BYTE(from[row]));
            for (size_t i = 0; row + 1 + i < k; i += VEC_BYTES) {
                vec second = vec_load(from + row + 1 + i);
                vec_store(to + i, plane < DIGITS ? vec_xor(first, second) : vec_add(first, second));
            }
        }
    }
}

/* The next function looks at blocks of SIEVE_WIDTH endings from `*at` on. It stops at the first
 * block in which some, added to `key`, may cost no more than `budget` units, and returns a bit for
 * each of those. It returns zero once `*at` reaches `end`. */
#if PCX_SHUFFLES
HELPER uint64_t next_survivors(const key_sieve *sieve, ending_list list, uint32_t key,
                               unsigned budget, size_t *at, size_t end) {
    static const uint8_t values[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    vec tables[DIGITS];
    REPEAT(digit, DIGITS, {
        vec sums = vec_xor(vec_splat_lane(values), vec_splat(EACH_BYTE(digit_of(key, digit))));
        tables[digit] = vec_shuffle(vec_splat_lane(sieve->digit_costs[digit]), sums);
    });
    /* With this head start, a cost has its top bit set just when it is over the budget. */
    tables[0] = vec_add(tables[0], vec_splat(EACH_BYTE(DEAREST_BYTE - budget)));
    for (; *at < end; *at += SIEVE_WIDTH) {
        vec costs = vec_load(list.planes + DIGITS * list.stride + *at);
        REPEAT(digit, DIGITS, {
            vec digits = vec_load(list.planes + digit * list.stride + *at);
            costs = vec_add_bytes_saturating(costs, vec_shuffle(tables[digit], digits));
        });
        uint64_t survivors = vec_top_bits(costs) ^ low_mask(SIEVE_WIDTH);
        if (survivors)
            return survivors;
    }
    return 0;
}
#else
HELPER uint64_t next_survivors(const key_sieve *sieve, ending_list list, uint32_t key,
                               unsigned budget, size_t *at, size_t end) {
    for (; *at < end; *at += SIEVE_WIDTH) {
        uint64_t survivors = 0;
        for (size_t i = 0; i < SIEVE_WIDTH; i++) {
            const uint8_t *ending = list.planes + *at + i;
            unsigned cost = ending[DIGITS * list.stride];
            REPEAT(digit, DIGITS,
                   cost +=
                   sieve->digit_costs[digit][ending[digit * list.stride] ^ digit_of(key, digit)]);
            if (cost <= budget)
                survivors |= UINT64_C(1) << i;
        }
        if (survivors)
            return survivors;
    }
    return 0;
}
#endif

#endif
