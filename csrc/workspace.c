/* Scratch memory for one call into the core. */
#include "core.h"

#include <stdlib.h>

enum { ALIGNMENT = 64, TILE_BYTES = 8192, MOST_TILE_WORDS = 4096 };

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

void *pcx_take(pcx_workspace *space, size_t bytes) {
    size_t i = space->used;
    if (space->error)
        return NULL;
    if (i == WORKSPACE_DEPTH) {
        space->error = PCX_NO_MEMORY;
        return NULL;
    }
    if (i == space->opened) {
        space->buffers[i].block = NULL;
        space->opened++;
    }
    if (!space->buffers[i].block || space->buffers[i].capacity < bytes) {
        free(space->buffers[i].block);
        space->buffers[i].block = malloc(bytes + SCRATCH_SLACK + ALIGNMENT);
        space->buffers[i].capacity = bytes;
    }
    uint8_t *block = space->buffers[i].block;
    if (!block) {
        space->error = PCX_NO_MEMORY;
        return NULL;
    }
    space->used++;
    return block + (ALIGNMENT - (uintptr_t)block % ALIGNMENT);
}

size_t pcx_tile_words(size_t widest_bits) {
    size_t words = smaller(TILE_BYTES / slot_for(widest_bits), MOST_TILE_WORDS);
    return larger(words / 64 * 64, 64);
}
