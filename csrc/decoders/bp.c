/* Belief propagation runs on LANES words side by side, one in each lane of a vector. After every
 * iteration, a word that has finished gives its lane to the next word of the tile. So a word costs
 * its own iterations, and not those of the slowest of its neighbours. No operation mixes lanes. */
#include "bp.h"

#include "bp_checks.h"
#include "bp_queue.h"
#include "decoder.h"

/* Checks of these degrees get their own copy of a loop, which is then unrolled. Without vectors
 * each operation is a loop itself, and the copies would take longer to compile than all the rest.
 */
#if PCX_SHUFFLES
#define SMALL_DEGREES(X) X(3) X(4) X(5) X(6) X(7) X(8)
#else
#define SMALL_DEGREES(X)                                                                           \
    default:                                                                                       \
        break;
#endif

typedef struct {
    const pcx_bp_parameters *plan;
    size_t n;
    /* There is a total for each bit, and a message for each edge. Flooding has a second set of
     * totals. */
    lanes *totals, *next, *messages;
    /* This has room for twice the widest check. */
    lanes *scratch;
    /* For each bit, these are the lanes in which it is now taken for a 1. */
    lane_set *ones;
    /* This holds one word on its way out. */
    uint8_t *bits;
    /* A busy lane has a word of the tile, and that word has had so many iterations. */
    lane_set busy;
    size_t word[LANES];
    uint32_t iterations[LANES];
} decoding;

HELPER void update_run(const iteration *pass, check row, size_t length, lanes *scratch,
                       int sum_product, int flooding) {
    for (; length; length--, row.columns += row.degree, row.messages += row.degree) {
        prefetch(pass, row);
        if (sum_product)
            update_by_sum_product(pass, row, scratch, flooding);
        else
            update_by_min_sum(pass, row, scratch, flooding);
    }
}

HELPER void update_run_by_layered_min_sum(const iteration *pass, check row, size_t length,
                                          lanes *scratch) {
#define CASE(constant)                                                                             \
    case constant: {                                                                               \
        lanes inputs[constant];                                                                    \
        row.degree = constant, row.is_small = 1;                                                   \
        update_run(pass, row, length, inputs, 0, 0);                                               \
        return;                                                                                    \
    }
    switch (row.degree) { SMALL_DEGREES(CASE) }
#undef CASE
    update_run(pass, row, length, scratch, 0, 0);
}

/* A graph that fits in the L2 cache needs no prefetching, and none may look past the last edge. */
HELPER const uint32_t *prefetch_end(const pcx_tanner_graph *graph) {
    size_t edges = graph->edge_count, margin = PREFETCH_EDGES + (size_t)graph->widest_check;
    int is_cached = edges * sizeof(lanes) < 512 << 10;
    return graph->columns + (is_cached || edges < margin ? 0 : edges - margin);
}

HELPER void update_checks(const decoding *state, lanes started, int sum_product, int flooding) {
    const pcx_check_runs runs = state->plan->graph.runs;
    const iteration pass = {
        .totals = state->totals,
        .next = flooding ? state->next : state->totals,
        .prefetch_end = prefetch_end(&state->plan->graph),
        .factor = lanes_of(state->plan->factor),
        .largest_message = lanes_of(state->plan->largest_message),
        .started = flags_of(started),
    };
    check row = {.columns = state->plan->graph.columns, .messages = state->messages};
    for (size_t i = 0; i < runs.run_count; i++) {
        size_t length = runs.lengths[i];
        row.degree = runs.degrees[i];
        row.parity = lanes_of((int16_t)-runs.parities[i]);
        if (sum_product || flooding)
            update_run(&pass, row, length, state->scratch, sum_product, flooding);
        else
            update_run_by_layered_min_sum(&pass, row, length, state->scratch);
        row.columns += length * row.degree;
        row.messages += length * row.degree;
    }
}

SEPARATE void iterate(decoding *state) {
    int16_t flags[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        flags[lane] = state->iterations[lane] ? -1 : 0;
    lanes started, *old = state->totals;
    memcpy(&started, flags, sizeof started);
    if (!state->plan->flooding) {
        if (state->plan->sum_product)
            update_checks(state, started, 1, 0);
        else
            update_checks(state, started, 0, 0);
        return;
    }
    memcpy(state->next, old, state->n * sizeof *old);
    if (state->plan->sum_product)
        update_checks(state, started, 1, 1);
    else
        update_checks(state, started, 0, 1);
    state->totals = state->next;
    state->next = old;
}

HELPER lane_set failing(const lane_set *ones, const uint32_t *columns, size_t length, size_t degree,
                        int is_small, lane_set parity) {
    lane_set failed = 0;
    for (; length; length--, columns += degree) {
        lane_set sum = parity;
        REPEAT_OR_LOOP(is_small, i, degree, sum ^= ones[columns[i]]);
        failed |= sum;
    }
    return failed;
}

/* Returns the lanes in which any check of a run fails. */
HELPER lane_set failing_in_run(const lane_set *ones, const uint32_t *columns, size_t length,
                               size_t degree, lane_set parity) {
#define CASE(constant)                                                                             \
    case constant:                                                                                 \
        return failing(ones, columns, length, constant, 1, parity);
    switch (degree) { SMALL_DEGREES(CASE) }
#undef CASE
    return failing(ones, columns, length, degree, 0, parity);
}

/* Takes the hard decisions, and returns the lanes in which a bit is undecided or a check fails. */
SEPARATE lane_set find_unsolved(const decoding *state) {
    const pcx_check_runs runs = state->plan->graph.runs;
    const uint32_t *columns = state->plan->graph.columns;
    const lanes *totals = state->totals;
    lane_set *ones = state->ones;
    lanes weakest = lanes_of(1);
    size_t n = state->n;
    UNROLL
    for (size_t i = 0; i < n; i++) {
        lanes total = totals[i];
        ones[i] = lanes_negative(total);
        weakest = lanes_min(weakest, lanes_abs(total));
    }
    lane_set unsolved = lanes_negative(lanes_subtract(weakest, lanes_of(1)));
    for (size_t i = 0; i < runs.run_count && state->busy & ~unsolved; i++) {
        size_t length = runs.lengths[i], degree = runs.degrees[i];
        unsolved |= failing_in_run(ones, columns, length, degree, 0 - (lane_set)runs.parities[i]);
        columns += length * degree;
    }
    return unsolved;
}

/* Gives the idle lanes to the next words of the queue. */
HELPER void start_words(decoding *state, word_queue *queue) {
    lane_set idle = ~state->busy & (lane_set)low_mask(LANES);
    while (idle && queue->next < queue->count) {
        size_t word = queue->next;
        lane_set filled = load_words(queue, idle, state->totals);
        state->busy |= filled;
        idle &= ~filled;
        for (; filled; filled &= filled - 1) {
            state->word[lowest_one(filled)] = word++;
            state->iterations[lowest_one(filled)] = 0;
        }
    }
}

SEPARATE void finish_word(decoding *state, pcx_tile tile, size_t lane, int is_solved) {
    size_t n = state->n, slot = slot_for(n), word = state->word[lane];
    state->busy &= ~((lane_set)1 << lane);
    if (state->plan->totals)
        for (size_t i = 0; i < n; i++)
            state->plan->totals[word * n + i] = ((const int16_t *)state->totals)[i * LANES + lane];
    if (!is_solved) {
        tile.status[word] = PCX_FAILED;
        return;
    }
    const lane_set *restrict ones = state->ones;
    uint8_t *restrict bits = state->bits, *codeword = tile.codewords + word * slot;
    for (size_t i = 0; i < n; i++)
        bits[i] = ones[i] >> lane & 1;
    FOR_SET(gather_bits8)(bits, codeword, n);
    tile.status[word] =
        memcmp(codeword, tile.received + word * slot, slot) ? PCX_CORRECTED : PCX_CLEAN;
}

#ifdef PCX_FOR_AVX512
pcx_decoder_entry PCX_NAME_IN_SET(avx2, bp_decoder);
#endif

SEPARATE void correct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
#ifdef PCX_FOR_AVX512
    /* With half the lanes idle, vectors of half the width are quicker, and need half the memory. */
    if (tile.count <= LANES / 2) {
        PCX_NAME_IN_SET(avx2, bp_decoder)()->correct(space, decoder, tile);
        return;
    }
#endif
    const pcx_bp_parameters *plan = decoder->parameters;
    size_t n = decoder->n, edges = plan->graph.edge_count;
    decoding state = {.plan = plan, .n = n};
    word_queue queue = open_queue(space, plan, n, tile);
    state.totals = pcx_take(space, queue.padded * sizeof(lanes));
    state.next = plan->flooding ? pcx_take(space, queue.padded * sizeof(lanes)) : NULL;
    state.messages = pcx_take(space, edges * sizeof(lanes));
    state.scratch = pcx_take(space, 2 * sizeof(lanes) * plan->graph.widest_check);
    state.ones = pcx_take(space, n * sizeof *state.ones);
    state.bits = pcx_take(space, n);
    if (space->error)
        return;
    memset(state.totals, 0, n * sizeof(lanes));
    while (queue.next < tile.count || state.busy) {
        start_words(&state, &queue);
        iterate(&state);
        lane_set unsolved = find_unsolved(&state);
        for (lane_set rest = state.busy; rest; rest &= rest - 1) {
            size_t lane = lowest_one(rest);
            int is_solved = !(unsolved >> lane & 1);
            if (++state.iterations[lane] == plan->iterations || is_solved)
                finish_word(&state, tile, lane, is_solved);
        }
    }
}

/* All of its memory is reused from word to word. */
static size_t scratch_per_word(const pcx_kernels *kernels, const pcx_decoder *decoder) {
    (void)kernels, (void)decoder;
    return 0;
}

static const pcx_decoder_type bp_decoder = {
    .takes = PCX_LLRS,
    .scratch_per_word = scratch_per_word,
    .correct = correct,
};

PCX_EXPORT_DECODER(bp)
