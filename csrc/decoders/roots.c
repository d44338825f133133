/* Roots of a polynomial over GF(2^m), by Berlekamp's trace algorithm.
 *
 * Tr(bx) is 0 at some elements and 1 at the others, so its gcd with f splits the roots of f in two.
 * Trying b = 1, alpha, ..., alpha^(m-1) separates any two roots. Unlike a Chien search, the cost
 * does not grow with the length of the code.
 */
#include "field.h"

/* Coefficients, lowest first; `size` counts them, and the last is not zero. */
typedef struct {
    uint32_t *at;
    size_t size;
} polynomial;

typedef struct {
    const pcx_field *field;
    size_t degree;
    uint32_t *frobenius; /* logs of x^(2^i) mod f, `degree` for each i < m */
    uint32_t *logs, *trace, *a, *b, *factors, *sizes;
} splitter;

static polynomial trimmed(uint32_t *at, size_t size) {
    while (size && !at[size - 1])
        size--;
    return (polynomial){at, size};
}

/* The logs of a divisor's lower coefficients, once it is made monic. */
static void monic_logs(const pcx_field *field, polynomial divisor, uint32_t *logs) {
    uint32_t inverse = field->order - field->log[divisor.at[divisor.size - 1]];
    for (size_t i = 0; i + 1 < divisor.size; i++)
        logs[i] = field->log[field->exp[field->log[divisor.at[i]] + inverse]];
}

/* Divides in place: the remainder is left in the first `degree` places, the quotient above. */
static void divide(const pcx_field *field, uint32_t *dividend, size_t size, const uint32_t *logs,
                   size_t degree) {
    for (size_t top = size; top-- > degree;) {
        const uint16_t *multiples = field->exp + field->log[dividend[top]];
        uint32_t *lower = dividend + top - degree;
        for (size_t i = degree; i-- > 0;)
            lower[i] ^= multiples[logs[i]];
    }
}

static polynomial common_divisor(const splitter *work, polynomial a, polynomial b) {
    while (b.size) {
        monic_logs(work->field, b, work->logs);
        divide(work->field, a.at, a.size, work->logs, b.size - 1);
        polynomial remainder = trimmed(a.at, smaller(a.size, b.size - 1));
        a = b;
        b = remainder;
    }
    return a;
}

/* Whether x^(2^m) = x mod f, which holds just if f has all its roots in the field, none twice. */
static int splits(const splitter *work, const uint32_t *f) {
    const pcx_field *field = work->field;
    size_t degree = work->degree;
    uint32_t *power = work->a;
    for (size_t j = 0; j < degree; j++) {
        work->logs[j] = field->log[f[j]];
        power[j] = j == 1;
    }
    for (size_t i = 0; i < field->degree; i++) {
        uint32_t *logs = work->frobenius + i * degree;
        for (size_t j = degree; j-- > 0;) {
            logs[j] = field->log[power[j]];
            power[2 * j] = field->exp[2 * logs[j]];
            power[2 * j + 1] = 0;
        }
        divide(field, power, 2 * degree - 1, work->logs, degree);
    }
    return trimmed(power, degree).size == 2 && power[1] == 1 && power[0] == 0;
}

/* Tr(alpha^exponent x) mod f. */
static void fill_trace(const splitter *work, uint32_t exponent) {
    const pcx_field *field = work->field;
    memset(work->trace, 0, work->degree * sizeof *work->trace);
    for (size_t i = 0; i < field->degree; i++, exponent = field_wrap(field, 2 * exponent))
        for (size_t j = 0; j < work->degree; j++)
            work->trace[j] ^= field->exp[exponent + work->frobenius[i * work->degree + j]];
}

/* A monic factor is stored without its leading one, so its two parts fit in its place. Returns the
 * degree of the first part, or zero if the trace does not split it. */
static size_t split(const splitter *work, uint32_t *factor, size_t degree) {
    const pcx_field *field = work->field;
    memcpy(work->a, factor, degree * sizeof *factor);
    work->a[degree] = 1;
    memcpy(work->b, work->trace, work->degree * sizeof *factor);
    polynomial part =
        common_divisor(work, trimmed(work->b, work->degree), (polynomial){work->a, degree + 1});
    size_t part_degree = part.size - 1;
    if (part_degree == 0 || part_degree == degree)
        return 0;
    monic_logs(field, part, work->logs);
    memcpy(work->a, factor, degree * sizeof *factor);
    work->a[degree] = 1;
    divide(field, work->a, degree + 1, work->logs, part_degree);
    for (size_t i = 0; i < degree; i++)
        factor[i] = i < part_degree ? field->exp[work->logs[i]] : work->a[i];
    return part_degree;
}

/* x + f[0], or x^2 + f[1] x + f[0], which x = f[1] y turns into y^2 + y = f[0] / f[1]^2. */
static int solve_small(const pcx_field *field, const uint32_t *f, size_t degree, uint32_t *roots) {
    if (degree == 1) {
        roots[0] = f[0];
        return 1;
    }
    if (!f[1])
        return 0;
    uint32_t square = field_multiply(field, f[1], f[1]);
    uint32_t y = field->solve[field->exp[field_log_ratio(field, f[0], square)]];
    roots[0] = field_multiply(field, f[1], y);
    roots[1] = roots[0] ^ f[1];
    return y != 0;
}

size_t pcx_roots_scratch(const pcx_field *field, size_t degree) {
    return (field->degree + 7) * (degree + 1);
}

int pcx_find_roots(const pcx_field *field, const uint32_t *f, size_t degree, uint32_t *roots,
                   uint32_t *scratch) {
    if (degree == 0 || !f[0])
        return 0;
    if (degree <= 2)
        return solve_small(field, f, degree, roots);
    size_t size = degree + 1;
    splitter work = {field,
                     degree,
                     scratch + 7 * size,
                     scratch,
                     scratch + size,
                     scratch + 2 * size, /* twice the size: it holds squares */
                     scratch + 4 * size,
                     scratch + 5 * size,
                     scratch + 6 * size};
    if (!splits(&work, f))
        return 0;
    memcpy(work.factors, f, degree * sizeof *f);
    work.sizes[0] = (uint32_t)degree; /* sizes[i] is the degree of the factor that starts at i */
    size_t largest = degree;
    for (uint32_t exponent = 0; largest > 2 && exponent < field->degree; exponent++) {
        fill_trace(&work, exponent);
        largest = 0;
        for (size_t at = 0, whole; at < degree; at += whole) {
            whole = work.sizes[at];
            size_t part = whole > 2 ? split(&work, work.factors + at, whole) : 0;
            work.sizes[at] = (uint32_t)part;
            work.sizes[at + part] = (uint32_t)(whole - part);
            largest = larger(largest, larger(part, whole - part));
        }
    }
    for (size_t at = 0; at < degree; at += work.sizes[at])
        solve_small(field, work.factors + at, work.sizes[at], roots + at);
    return 1;
}
