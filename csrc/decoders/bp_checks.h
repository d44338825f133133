/* This file updates one check of the graph, in every lane at once.
 *
 * A bit's total is its channel value plus the latest message of each of its checks. So a check gets
 * its input from a bit by taking its own last message away from the total. */
#ifndef PCX_DECODERS_BP_CHECKS_H
#define PCX_DECODERS_BP_CHECKS_H

#include "bp_lanes.h"

/* arithmetic.py explains these. */
enum { LARGEST_INPUT = 8191, CORRECTION_REACH = 178, CORRECTION_FACTOR = 23 };

/* This is what the checks of one iteration share. */
typedef struct {
    /* The checks read `totals`, and update `next`. In the layered schedule these are the same. */
    lanes *totals, *next;
    /* The checks whose columns begin before this prefetch for later ones. */
    const uint32_t *prefetch_end;
    lanes factor, largest_message;
    /* This is not set in a lane whose word is new, to hide the messages of the word before it. */
    lane_flags started;
} iteration;

typedef struct {
    const uint32_t *columns;
    lanes *messages;
    size_t degree;
    /* This is set if the degree is a constant of at most 8. */
    int is_small;
    /* This is negative if the bits must add up to 1. */
    lanes parity;
} check;

/* The totals of a long code are far from the core, and are read in an order that no CPU can guess.
 */
enum { PREFETCH_EDGES = 32 };

HELPER void prefetch(const iteration *pass, check row) {
#if defined(__GNUC__) || defined(__clang__)
    if (row.columns < pass->prefetch_end) {
        REPEAT_OR_LOOP(row.is_small, i, row.degree, {
            __builtin_prefetch(pass->totals + row.columns[PREFETCH_EDGES + i], 1);
            __builtin_prefetch(row.messages + PREFETCH_EDGES + i, 1);
        });
    }
#else
    (void)pass, (void)row;
#endif
}

HELPER lanes less_last_message(const iteration *pass, check row, size_t i, lanes total) {
    return lanes_subtract_if(pass->started, total, row.messages[i]);
}

HELPER lanes input_of(const iteration *pass, check row, size_t i) {
    return less_last_message(pass, row, i, pass->totals[row.columns[i]]);
}

/* `value` has the size of the message, and the sign of the product of all the inputs. That includes
 * the bit's own input, whose sign is taken out here. */
HELPER void send(const iteration *pass, check row, size_t i, lanes input, lanes value,
                 int flooding) {
    lanes *total = pass->next + row.columns[i], message = lanes_signed(value, input);
    lanes rest = flooding ? less_last_message(pass, row, i, *total) : input;
    row.messages[i] = message;
    *total = lanes_add(rest, message);
}

HELPER lanes normalised(const iteration *pass, lanes size) {
    lanes scaled = kept_above_zero(lanes_scaled(size, pass->factor), size);
    return lanes_min(scaled, pass->largest_message);
}

/* `inputs` has room for the check. If the degree is a constant, it can live in registers. */
HELPER void update_by_min_sum(const iteration *pass, check row, lanes *inputs, int flooding) {
    /* For all that the compiler knows, a store to the totals might change the graph. With a copy,
     * the columns can stay in registers too. */
    uint32_t columns[8];
    if (row.is_small) {
        REPEAT(i, row.degree, columns[i] = row.columns[i]);
        row.columns = columns;
    }
    inputs[0] = input_of(pass, row, 0);
    lanes least = lanes_abs(inputs[0]), second = lanes_of(INT16_MAX);
    lanes signs = lanes_xor(row.parity, inputs[0]);
    REPEAT_OR_LOOP(row.is_small, i, row.degree - 1, {
        lanes input = input_of(pass, row, i + 1), size = lanes_abs(input);
        inputs[i + 1] = input;
        signs = lanes_xor(signs, input);
        second = i ? lanes_min(second, lanes_max(least, size)) : lanes_max(least, size);
        least = lanes_min(least, size);
    });
    lanes to_weakest = lanes_signed(normalised(pass, second), signs);
    lanes to_others = lanes_signed(normalised(pass, least), signs);
    REPEAT_OR_LOOP(row.is_small, i, row.degree, {
        lanes value = lanes_if_equal(lanes_abs(inputs[i]), least, to_weakest, to_others);
        send(pass, row, i, inputs[i], value, flooding);
    });
}

/* This is proportional to log(1 + exp(-x)), as nearly as a fourth power can be. */
HELPER lanes correction(lanes x) {
    lanes distance = lanes_excess(lanes_of(CORRECTION_REACH), x), square = lanes_square(distance);
    return lanes_scaled(square, square);
}

/* Returns the size of the LLR of the sum of two bits, given the sizes of theirs. */
HELPER lanes box_plus(lanes a, lanes b) {
    lanes least = lanes_min(a, b), sum = lanes_add(a, b);
    lanes difference = lanes_subtract(sum, lanes_add(least, least));
    lanes loss = lanes_subtract(correction(difference), correction(sum));
    loss = lanes_scaled(loss, lanes_of(CORRECTION_FACTOR));
    return kept_above_zero(lanes_subtract(least, loss), least);
}

HELPER lanes size_of(lanes input) { return lanes_min(lanes_abs(input), lanes_of(LARGEST_INPUT)); }

HELPER lanes capped(const iteration *pass, lanes size, lanes signs) {
    return lanes_signed(lanes_min(size, pass->largest_message), signs);
}

/* The message to a bit joins the inputs before it with the inputs after it. `inputs` has room for
 * twice the check. */
HELPER void update_by_sum_product(const iteration *pass, check row, lanes *inputs, int flooding) {
    lanes signs = row.parity, *prefixes = inputs + row.degree;
    size_t last = row.degree - 1;
    for (size_t i = 0; i <= last; i++) {
        inputs[i] = input_of(pass, row, i);
        signs = lanes_xor(signs, inputs[i]);
    }
    if (!last) {
        send(pass, row, 0, inputs[0], capped(pass, lanes_of(LARGEST_INPUT), signs), flooding);
        return;
    }
    lanes before = size_of(inputs[0]), after = size_of(inputs[last]);
    for (size_t i = 1; i < last; i++) {
        prefixes[i] = before;
        before = box_plus(before, size_of(inputs[i]));
    }
    send(pass, row, last, inputs[last], capped(pass, before, signs), flooding);
    for (size_t i = last - 1; i > 0; i--) {
        send(pass, row, i, inputs[i], capped(pass, box_plus(prefixes[i], after), signs), flooding);
        after = box_plus(after, size_of(inputs[i]));
    }
    send(pass, row, 0, inputs[0], capped(pass, after, signs), flooding);
}

#endif
