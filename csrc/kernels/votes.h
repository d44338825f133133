/* Decoding by majority votes. */

typedef struct {
    uint64_t split, tied; /* not zero if some vote was not unanimous; was a tie */
} ballot;

/* The counters of many votes are held one binary digit to a limb or a vector. They start just so
 * high that a majority overflows them. A tie keeps the first copy. */
HELPER size_t counter_digits(size_t times) {
    size_t digits = 1;
    while ((size_t)1 << digits < times / 2 + 1)
        digits++;
    return digits;
}

/* Bits [start, start + width) of a word, for a width of up to a vector. */
HELPER vec read_vector(int whole, const uint64_t *word, size_t start, size_t width) {
    if (whole)
        return vec_load(word + start / 64);
    uint64_t limbs[VEC_LIMBS] = {0};
    if (width <= 64)
        return vec_splat(read_bits(word, start, width));
    for (size_t j = 0; 64 * j < width; j++)
        limbs[j] = read_bits(word, start + 64 * j, smaller(64, width - 64 * j));
    return vec_load(limbs);
}

/* Votes on message bits whose copies lie `k` apart. With `whole`, they fill whole vectors. */
HELPER void vote_across(int whole, size_t digits, const uint64_t *word, size_t k, size_t times,
                        uint64_t *message, ballot *outcome) {
    size_t bias = ((size_t)1 << digits) - (times / 2 + 1);
    vec split = vec_splat(0), ties = vec_splat(0);
    for (size_t start = 0; start < k; start += 8 * VEC_BYTES) {
        size_t width = whole ? 8 * VEC_BYTES : smaller(8 * VEC_BYTES, k - start);
        vec counter[32], won = vec_splat(0), first = read_vector(whole, word, start, width);
        for (size_t j = 0; j < digits; j++)
            counter[j] = vec_splat(0 - (uint64_t)(bias >> j & 1));
        for (size_t copy = 0; copy < times; copy++) {
            vec carry = read_vector(whole, word, start + copy * k, width);
            split = vec_or(split, vec_xor(carry, first));
            for (size_t j = 0; j < digits; j++) {
                vec next = vec_and(counter[j], carry);
                counter[j] = vec_xor(counter[j], carry);
                carry = next;
            }
            won = vec_or(won, carry);
        }
        if (times % 2 == 0) { /* one vote short of overflowing */
            vec tied = vec_xor(won, vec_splat(~UINT64_C(0)));
            for (size_t j = 0; j < digits; j++)
                tied = vec_and(tied, counter[j]);
            ties = vec_or(ties, tied);
            won = vec_or(won, vec_and(tied, first));
        }
        uint64_t limbs[VEC_LIMBS];
        vec_store(width == 8 * VEC_BYTES ? message + start / 64 : limbs, won);
        for (size_t j = 0; width < 8 * VEC_BYTES && 64 * j < width; j++)
            message[start / 64 + j] = limbs[j];
    }
    *outcome = (ballot){or_of_limbs(split), or_of_limbs(ties)};
}

/* Votes on one message bit whose copies are neighbours. */
HELPER uint64_t vote_along(const uint64_t *word, size_t start, size_t times, ballot *outcome) {
    size_t ones = 0;
    for (size_t done = 0; done < times; done += 64)
        ones += count_ones(read_bits(word, start + done, smaller(64, times - done)));
    outcome->split |= ones != 0 && ones != times;
    outcome->tied |= 2 * ones == times;
    return 2 * ones == times ? read_bits(word, start, 1) : 2 * ones > times;
}

KERNEL void majority(const pcx_decoder *decoder, const uint64_t *words, uint64_t *messages,
                     uint8_t *status, size_t count) {
    size_t k = decoder->k, times = decoder->n / k, limbs = limbs_for(k);
    for (size_t i = 0; i < count; i++, words += limbs_for(decoder->n), messages += limbs) {
        ballot outcome = {0, 0};
        if (!decoder->block_layout || k == 1) {
            memset(messages, 0, 8 * limbs);
            for (size_t bit = 0; bit < k; bit++)
                messages[bit / 64] |= vote_along(words, bit * times, times, &outcome) << bit % 64;
        } else if (k % (8 * VEC_BYTES) == 0) {
            WITH_SMALL(DIGITS, counter_digits(times),
                       vote_across(1, DIGITS, words, k, times, messages, &outcome));
        } else {
            WITH_SMALL(DIGITS, counter_digits(times),
                       vote_across(0, DIGITS, words, k, times, messages, &outcome));
        }
        status[i] = outcome.tied ? PCX_AMBIGUOUS : outcome.split ? PCX_CORRECTED : PCX_CLEAN;
    }
}

/* The positions of a limb at which variable i is zero. */
static const uint64_t WHERE_ZERO[6] = {UINT64_C(0x5555555555555555), UINT64_C(0x3333333333333333),
                                       UINT64_C(0x0F0F0F0F0F0F0F0F), UINT64_C(0x00FF00FF00FF00FF),
                                       UINT64_C(0x0000FFFF0000FFFF), UINT64_C(0x00000000FFFFFFFF)};

/* Each vote on a monomial is the sum of the word over a subcube in the monomial's variables. */
HELPER size_t votes_for(size_t limbs, const uint64_t *word, size_t monomial) {
    size_t across = monomial >> 6, ones = 0;
    for (size_t base = 0; base < limbs; base = ((base | across) + 1) & ~across) {
        uint64_t sums = word[base];
        for (size_t corner = limbs > 1 ? across : 0; corner; corner = (corner - 1) & across)
            sums ^= word[base | corner];
        for (size_t within = monomial & 63; within; within &= within - 1)
            sums = (sums ^ sums >> (within & (0 - within))) & WHERE_ZERO[lowest_one(within)];
        ones += count_ones(sums);
    }
    return ones;
}

/* Takes a polynomial's coefficients to its values. */
HELPER void evaluate_polynomial(size_t limbs, size_t n, uint64_t *table) {
    for (size_t i = 0; i < limbs; i++)
        for (size_t variable = 0; variable < 6 && (size_t)1 << variable < n; variable++)
            table[i] ^= (table[i] & WHERE_ZERO[variable]) << (1 << variable);
    for (size_t step = 1; step < limbs; step *= 2)
        for (size_t i = step; i < limbs; i = (i + 1) | step)
            table[i] ^= table[i ^ step];
}

/* Peels off one degree after another, from the top. What is left is the error pattern. */
HELPER uint8_t reed_word(size_t limbs, const pcx_decoder *decoder, uint64_t *word, uint64_t *rest,
                         uint64_t *layer) {
    const uint32_t *monomials = decoder->monomials;
    memcpy(rest, word, 8 * limbs);
    for (size_t left = decoder->k; left;) {
        uint32_t degree = count_ones(monomials[left - 1]);
        size_t voters = decoder->n >> degree;
        memset(layer, 0, 8 * limbs);
        for (; left && count_ones(monomials[left - 1]) == degree; left--) {
            size_t monomial = monomials[left - 1], ones = votes_for(limbs, rest, monomial);
            if (2 * ones == voters)
                return PCX_FAILED;
            layer[limbs > 1 ? monomial / 64 : 0] |= (uint64_t)(2 * ones > voters) << monomial % 64;
        }
        evaluate_polynomial(limbs, decoder->n, layer);
        for (size_t j = 0; j < limbs; j++)
            rest[j] ^= layer[j];
    }
    uint64_t changed = 0;
    for (size_t j = 0; j < limbs; j++) {
        word[j] ^= rest[j];
        changed |= rest[j];
    }
    return changed ? PCX_CORRECTED : PCX_CLEAN;
}

KERNEL void reed(const pcx_decoder *decoder, uint64_t *words, uint8_t *status, size_t count,
                 uint64_t *scratch) {
    size_t limbs = limbs_for(decoder->n);
    for (size_t i = 0; i < count; i++) {
        uint64_t rest, layer;
        status[i] = limbs == 1
                        ? reed_word(1, decoder, words + i, &rest, &layer)
                        : reed_word(limbs, decoder, words + i * limbs, scratch, scratch + limbs);
    }
}
