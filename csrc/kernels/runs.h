/* Adds a run of bits of each input word to some place in the output word. */

/* The run lies within one limb of the output. */
HELPER void add_piece(pcx_run run, const uint64_t *in, size_t in_limbs, uint64_t *out,
                      size_t out_limbs, size_t count) {
    size_t down = run.source % 64, up = run.target % 64;
    in += run.source / 64;
    out += run.target / 64;
    if (down + run.length <= 64) {
        uint64_t mask = low_mask(run.length);
        UNROLL for (size_t i = 0; i < count; i++) {
            out[i * out_limbs] ^= (in[i * in_limbs] >> down & mask) << up;
        }
    } else {
        for (size_t i = 0; i < count; i++)
            out[i * out_limbs] ^= read_bits(in + i * in_limbs, down, run.length) << up;
    }
}

HELPER void add_shifted(const uint64_t *restrict in, size_t down, uint64_t *restrict out,
                        size_t limbs) {
    if (down)
        for (size_t j = 0; j < limbs; j++)
            out[j] ^= in[j] >> down | in[j + 1] << (64 - down);
    else
        for (size_t j = 0; j < limbs; j++)
            out[j] ^= in[j];
}

KERNEL void add_run(pcx_run run, const uint64_t *in, size_t in_limbs, uint64_t *out,
                    size_t out_limbs, size_t count) {
    while (run.length) {
        uint32_t done = (uint32_t)smaller(run.length, 64 - run.target % 64);
        if (run.target % 64 == 0 && run.length >= 8 * 64) {
            done = run.length / 64 * 64;
            for (size_t i = 0; i < count; i++)
                add_shifted(in + i * in_limbs + run.source / 64, run.source % 64,
                            out + i * out_limbs + run.target / 64, done / 64);
        } else {
            add_piece((pcx_run){run.source, run.target, done}, in, in_limbs, out, out_limbs, count);
        }
        run = (pcx_run){run.source + done, run.target + done, run.length - done};
    }
}
