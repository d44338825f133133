/* These are small helpers for bits, limbs and slots. A limb is 64 bits, and a slot is the memory of
 * one packed word, as pycodes.h describes. */
#ifndef PCX_BITS_H
#define PCX_BITS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the C core needs a little-endian machine"
#endif

#if SIZE_MAX < UINT64_MAX
#error "the C core needs a 64-bit machine, as it counts the bits of a buffer in a size_t"
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define PCX_INLINE static __forceinline
#define PCX_NOINLINE static __declspec(noinline)
#else
#define PCX_INLINE static inline __attribute__((always_inline))
#define PCX_NOINLINE static __attribute__((noinline))
#endif

/* REPEAT runs a statement for each index below a constant of at most 8. An array of vectors stays
 * in registers only if its loops are unrolled, and MSVC has no way to ask for that. So here the
 * preprocessor does it. */
#define REPEAT(index, count, ...)                                                                  \
    do {                                                                                           \
        REPEAT_AT(0, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(1, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(2, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(3, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(4, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(5, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(6, index, count, __VA_ARGS__)                                                    \
        REPEAT_AT(7, index, count, __VA_ARGS__)                                                    \
    } while (0)
#define REPEAT_AT(value, index, count, ...)                                                        \
    if ((value) + 1 <= (count)) {                                                                  \
        size_t index = (value);                                                                    \
        __VA_ARGS__;                                                                               \
    }

/* This is REPEAT where `is_small` says that the count is such a constant, and otherwise a loop. */
#define REPEAT_OR_LOOP(is_small, index, count, ...)                                                \
    do {                                                                                           \
        if (is_small)                                                                              \
            REPEAT(index, count, __VA_ARGS__);                                                     \
        else                                                                                       \
            for (size_t index = 0; index < (count); index++) {                                     \
                __VA_ARGS__;                                                                       \
            }                                                                                      \
    } while (0)

/* UNROLL is a hint to GCC for loops that only lose a little without it. Defining PCX_NO_UNROLL
 * shows how they do without it. */
#if defined(__GNUC__) && !defined(__clang__) && !defined(PCX_NO_UNROLL)
#define UNROLL _Pragma("GCC unroll 8")
#else
#define UNROLL
#endif

PCX_INLINE size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
PCX_INLINE size_t larger(size_t a, size_t b) { return a > b ? a : b; }
PCX_INLINE size_t bytes_for(size_t bits) { return (bits + 7) / 8; }
PCX_INLINE size_t limbs_for(size_t bits) { return bits ? (bits + 63) / 64 : 1; }

/* Returns the size in bytes of the slot for a word of this many bits. */
PCX_INLINE size_t slot_for(size_t bits) {
    return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8 * limbs_for(bits);
}

PCX_INLINE uint64_t low_mask(size_t bits) {
    return bits >= 64 ? ~UINT64_C(0) : (UINT64_C(1) << bits) - 1;
}

/* Marks the first half of each block of 2 << level bits in a limb. Those are the bits whose index
 * has a zero for that binary digit. */
PCX_INLINE uint64_t first_halves(size_t level) {
    static const uint64_t masks[6] = {UINT64_C(0x5555555555555555), UINT64_C(0x3333333333333333),
                                      UINT64_C(0x0F0F0F0F0F0F0F0F), UINT64_C(0x00FF00FF00FF00FF),
                                      UINT64_C(0x0000FFFF0000FFFF), UINT64_C(0x00000000FFFFFFFF)};
    return masks[level];
}

/* Returns a mask of the bits that are in use in the last limb of a word. For a word with a smaller
 * slot, the mask is repeated for every slot in a limb. */
PCX_INLINE uint64_t used_mask(size_t bits) {
    uint64_t mask = low_mask(bits > 64 ? (bits - 1) % 64 + 1 : bits);
    for (size_t width = 8 * slot_for(bits); width < 64; width *= 2)
        mask |= mask << width;
    return mask;
}

PCX_INLINE uint64_t load_bytes(const void *from, size_t bytes) {
    uint64_t value = 0;
    memcpy(&value, from, bytes);
    return value;
}

PCX_INLINE void store_bytes(void *to, uint64_t value, size_t bytes) { memcpy(to, &value, bytes); }
PCX_INLINE uint64_t load64(const void *from) { return load_bytes(from, 8); }
PCX_INLINE void store64(void *to, uint64_t value) { store_bytes(to, value, 8); }

/* Returns item i of an array whose slots have 1, 2, 4 or 8 bytes. */
PCX_INLINE uint64_t load_slot(const void *array, size_t slot, size_t i) {
    const uint8_t *at = (const uint8_t *)array + i * slot;
    return slot == 1   ? *at
           : slot == 2 ? load_bytes(at, 2)
           : slot == 4 ? load_bytes(at, 4)
                       : load64(at);
}

/* Returns up to 64 bits from a row of limbs. It reads only the limbs that hold them, so it is safe
 * at the very end of an array. */
PCX_INLINE uint64_t read_bits(const uint64_t *limbs, size_t start, size_t length) {
    size_t shift = start % 64;
    uint64_t value = limbs[start / 64] >> shift;
    if (shift + length > 64)
        value |= limbs[start / 64 + 1] << (64 - shift);
    return value & low_mask(length);
}

PCX_INLINE int has_bit(const uint8_t *word, size_t position) {
    return word[position / 8] >> position % 8 & 1;
}

PCX_INLINE void flip_bit(uint8_t *word, size_t position) {
    word[position / 8] ^= (uint8_t)(1u << position % 8);
}

/* Returns the position of the lowest one in a value that is not zero. */
PCX_INLINE unsigned lowest_one(uint64_t value) {
#if defined(_MSC_VER) && !defined(__clang__)
    unsigned long position;
    _BitScanForward64(&position, value);
    return position;
#else
    return (unsigned)__builtin_ctzll(value);
#endif
}

/* Prefetches the memory that a loop will reach a little later. A prefetch cannot fault, so the
 * address may lie outside the array. */
PCX_INLINE void fetch_ahead(const void *at) {
#if defined(__GNUC__) || defined(__clang__)
    __builtin_prefetch((const void *)((uintptr_t)at + 2048));
#else
    (void)at;
#endif
}

/* Turns a uniform draw into an outcome by Walker's alias method. The low bits of the draw pick an
 * entry of the table. The entry as a whole is a threshold: a draw below it keeps its own low bits
 * as the outcome, and any other draw takes the entry's low bits. */
PCX_INLINE uint64_t alias_outcome(const uint64_t *table, size_t size, uint64_t draw) {
    uint64_t entry = table[draw & (size - 1)];
    return (draw < entry ? draw : entry) & (size - 1);
}

/* Runs a statement with `name` as a compile-time constant that equals a slot size of 1, 2, 4 or 8.
 * The statement is compiled four times, so use this only where it measures faster. */
#define WITH_SLOT(name, slot, statement)                                                           \
    do {                                                                                           \
        if ((slot) == 1) {                                                                         \
            enum { name = 1 };                                                                     \
            statement;                                                                             \
        } else if ((slot) == 2) {                                                                  \
            enum { name = 2 };                                                                     \
            statement;                                                                             \
        } else if ((slot) == 4) {                                                                  \
            enum { name = 4 };                                                                     \
            statement;                                                                             \
        } else {                                                                                   \
            enum { name = 8 };                                                                     \
            statement;                                                                             \
        }                                                                                          \
    } while (0)

/* This does the same for a count of limbs or bytes. The count is a constant up to 4, where the
 * overhead of a loop would matter most, and a variable beyond that. */
#define WITH_SMALL(name, count, statement)                                                         \
    do {                                                                                           \
        if ((count) == 1) {                                                                        \
            enum { name = 1 };                                                                     \
            statement;                                                                             \
        } else if ((count) == 2) {                                                                 \
            enum { name = 2 };                                                                     \
            statement;                                                                             \
        } else if ((count) == 3) {                                                                 \
            enum { name = 3 };                                                                     \
            statement;                                                                             \
        } else if ((count) == 4) {                                                                 \
            enum { name = 4 };                                                                     \
            statement;                                                                             \
        } else {                                                                                   \
            const size_t name = (count);                                                           \
            statement;                                                                             \
        }                                                                                          \
    } while (0)

#endif
