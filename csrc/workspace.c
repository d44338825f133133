/* This file manages the scratch memory of one call into the core, and sizes its tiles. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* Strict C11 would hide madvise. */
#endif
#include "core.h"

#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

enum { ALIGNMENT = 64 };

/* AddressSanitizer cannot see one buffer overrun into the next within the arena, so it gets every
 * buffer from the heap. */
#ifdef __SANITIZE_ADDRESS__
enum { USABLE_ARENA_BYTES = 0 };
#else
enum { USABLE_ARENA_BYTES = ARENA_BYTES };
#endif

void pcx_open(pcx_workspace *space, const pcx_kernels *kernels) {
    space->kernels = kernels;
    space->used = space->opened = 0;
    space->error = 0;
}

int64_t pcx_close(pcx_workspace *space, int64_t result) {
    for (size_t i = 0; i < space->opened; i++)
        free(space->buffers[i].block);
    return space->error ? space->error : result;
}

static uint8_t *aligned(uint8_t *memory) { return memory + (0 - (uintptr_t)memory) % ALIGNMENT; }

/* A large block is fresh from the system in every call, which then maps it a page at a time. Huge
 * pages save most of that work. The advice may be refused, which does no harm. Whole pages would
 * hide overruns from AddressSanitizer. */
static void *allocate(size_t bytes) {
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
    const size_t page = 2 << 20, whole = (bytes + page - 1) / page * page;
    if (bytes >= page) {
        void *block = aligned_alloc(page, whole);
        if (block)
            (void)madvise(block, whole, MADV_HUGEPAGE);
        return block;
    }
#endif
    return malloc(bytes);
}

/* Each level of the stack keeps its block from the heap when it is released, so that the next tile
 * can use it again. */
static uint8_t *heap_block(pcx_workspace *space, size_t level, size_t bytes) {
    if (space->buffers[level].capacity < bytes) {
        free(space->buffers[level].block);
        space->buffers[level].block = allocate(bytes);
        space->buffers[level].capacity = bytes;
    }
    return space->buffers[level].block;
}

void *pcx_take(pcx_workspace *space, size_t bytes) {
    size_t level = space->used, padded = bytes + SCRATCH_SLACK + ALIGNMENT;
    if (space->error)
        return NULL;
    if (level == WORKSPACE_DEPTH) {
        space->error = PCX_NO_MEMORY;
        return NULL;
    }
    if (level == space->opened) {
        space->buffers[level].block = NULL;
        space->buffers[level].capacity = 0;
        space->opened++;
    }
    /* Each level records how much of the arena is in use up to it, so releasing a buffer also gives
     * back its part of the arena. */
    size_t start = level ? space->buffers[level - 1].arena_end : 0;
    int fits = start + padded <= USABLE_ARENA_BYTES;
    uint8_t *memory = fits ? space->arena + start : heap_block(space, level, padded);
    if (!memory) {
        space->error = PCX_NO_MEMORY;
        return NULL;
    }
    space->buffers[level].arena_end = fits ? start + padded : start;
    space->used++;
    return aligned(memory);
}

/* A tile's words should fit in the L1 cache a few times over, and its scratch memory in the L2
 * cache. The widest kernels take 64 words at once, so a tile is a multiple of 64 words even if that
 * overflows the caches. It is made smaller only to keep the scratch memory within bounds. */
size_t pcx_tile_words(size_t widest_bits, size_t scratch_per_word) {
    const size_t most_words = 4096, word_bytes = 8 << 10;
    const size_t cached_scratch = 256 << 10, most_scratch = 4 << 20;
    if (scratch_per_word > most_scratch / 64)
        return larger(most_scratch / scratch_per_word / 8 * 8, 8);
    size_t words = smaller(word_bytes / slot_for(widest_bits), most_words);
    if (words * scratch_per_word > cached_scratch)
        words = cached_scratch / scratch_per_word;
    return larger(words / 64 * 64, 64);
}
