/* The noise is a mixture, which pycodes/channels/normal_law.py describes. Every value starts as a
 * sum of four uniform numbers from generator 1. Generator 2 then picks one value in 32, which
 * generator 3 draws again from a table of what the sum lacks. */
#include "gaussian.h"

#include "../vectors.h"
#include "channel.h"

#if defined(PCX_FOR_AVX512) && defined(PCX_EMULATE_AVX512)
#undef _mm512_madd_epi16 /* SIMDe 0.7.4 gives this name the wrong parameters. */
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#endif

enum { BINS = 1024, LEVELS_PER_BIN = 128, MEAN_OF_SUM = 32447, RARE_DEPTH = 5 };
enum { DRAWS_AT_ONCE = 2048, USUAL_PICKS = 4 };

typedef struct {
    pcx_byte_source usual, chooser, rare;
    pcx_gaussian_parameters law;
} gaussian_state;

static int start(const pcx_kernels *kernels, void *memory, const void *parameters,
                 const uint8_t *seed, pcx_byte_source *messages) {
    gaussian_state *state = memory;
    (void)kernels, (void)messages;
    state->law = *(const pcx_gaussian_parameters *)parameters;
    pcx_start_bytes(&state->usual, seed, 1);
    pcx_start_bytes(&state->chooser, seed, 2);
    state->chooser.depth = RARE_DEPTH;
    pcx_start_bytes(&state->rare, seed, 3);
    return 0;
}

SEPARATE void add_uniforms(const uint32_t *restrict draws, int32_t offset, int32_t *restrict levels,
                           size_t count) {
    size_t i = 0;
#ifdef X86
    /* One instruction weighs and adds the two halves of a number, so it takes two fields at once.
     */
    for (; i + VEC_BYTES / 4 <= count; i += VEC_BYTES / 4) {
        vec draw = vec_load(draws + i), lowered = X86(srli_epi32)(draw, 10);
        vec even = X86(madd_epi16)(vec_and(draw, X86(set1_epi32)(63 << 20 | 8191)),
                                   X86(set1_epi32)(16 << 16 | 2));
        vec odd = X86(madd_epi16)(vec_and(lowered, X86(set1_epi32)(63 << 16 | 127 << 3)),
                                  X86(set1_epi32)(256 << 16 | 16));
        vec_store(levels + i, X86(add_epi32)(X86(add_epi32)(even, odd), X86(set1_epi32)(offset)));
    }
#endif
    for (; i < count; i++) {
        uint32_t draw = draws[i], coarse = (draw >> 18 & 63 << 8) + (draw >> 12 & 63 << 8);
        levels[i] = offset + (int32_t)(coarse + (draw >> 6 & 127 << 7) + (draw << 1 & 8191 << 1));
    }
}

/* The result for zero does not matter, so long as there is one. */
HELPER uint64_t lowest_one_if_any(uint64_t limb) {
#if defined(X86) && !defined(PCX_EMULATE_AVX512)
    return _tzcnt_u64(limb);
#else
    return lowest_one(limb | UINT64_C(1) << 63);
#endif
}

/* A limb rarely has more than a few ones. That many places are written whether they are wanted or
 * not, since a loop that stops at the last one would be mispredicted every time. */
SEPARATE size_t list_ones(const uint64_t *limbs, size_t limb_count, uint32_t *places) {
    size_t count = 0;
    for (size_t i = 0; i < limb_count; i++) {
        uint64_t rest = limbs[i];
        uint32_t *next = places + count;
        count += count_ones(rest);
        do {
            REPEAT(j, USUAL_PICKS, {
                next[j] = (uint32_t)(64 * i + lowest_one_if_any(rest));
                rest &= rest - 1;
            });
            next += USUAL_PICKS;
        } while (rest);
    }
    return count;
}

/* Turns draws into levels by the table. The lookups have a loop of their own, so that compilers can
 * vectorise the other. It rounds the count up, so its arrays need slack. */
SEPARATE void draw_from_table(pcx_gaussian_parameters law, uint64_t *restrict draws,
                              uint64_t *restrict levels, size_t count) {
    memset(draws + count, 0, 8 * sizeof *draws);
    for (size_t i = 0; i < count; i += 8)
        REPEAT(j, 8, levels[i + j] = law.table[draws[i + j] % BINS]);
    for (size_t i = 0; i < (count + 7) / 8 * 8; i++) {
        uint64_t draw = draws[i], bin = (draw < levels[i] ? draw : levels[i]) % BINS;
        uint64_t extra = draw / BINS % LEVELS_PER_BIN, negate = 0 - (extra & 1);
        uint64_t size = bin * LEVELS_PER_BIN + (extra | 1) - LEVELS_PER_BIN / 2;
        levels[i] = (uint64_t)law.mean + ((size ^ negate) - negate);
    }
}

static void draw_levels(pcx_workspace *space, void *memory, int32_t *levels, size_t count) {
    gaussian_state *state = memory;
    size_t most = smaller(count, DRAWS_AT_ONCE);
    void *draws = pcx_take(space, most * sizeof(uint64_t));
    uint64_t *rare = pcx_take(space, most * sizeof *rare);
    uint32_t *places = pcx_take(space, (most + USUAL_PICKS) * sizeof *places);
    for (size_t at = 0; at < count && !space->error; at += DRAWS_AT_ONCE) {
        size_t size = smaller(DRAWS_AT_ONCE, count - at), limbs = limbs_for(size);
        pcx_random_bytes(space->kernels, &state->usual, draws, size * sizeof(uint32_t));
        add_uniforms(draws, state->law.mean - MEAN_OF_SUM, levels + at, size);

        uint64_t choices[DRAWS_AT_ONCE / 64];
        choices[limbs - 1] = 0;
        pcx_random_bytes(space->kernels, &state->chooser, choices, bytes_for(size));
        choices[limbs - 1] &= low_mask(size - 64 * (limbs - 1));
        size_t picked = list_ones(choices, limbs, places);
        pcx_random_bytes(space->kernels, &state->rare, draws, picked * sizeof(uint64_t));
        draw_from_table(state->law, draws, rare, picked);
        for (size_t i = 0; i < picked; i++)
            levels[at + places[i]] = (int32_t)rare[i];
    }
}

static const pcx_channel_type gaussian_channel = {
    .emits = PCX_LLRS,
    .state_bytes = sizeof(gaussian_state),
    .seed_bytes = 4 * GENERATOR_BYTES,
    .start = start,
    .draw_levels = draw_levels,
};

PCX_EXPORT_CHANNEL(gaussian)
