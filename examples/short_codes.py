"""Several (128,64) codes and decoders against Eb/N0, beside the bounds for that size.

It needs Matplotlib, and takes a few minutes.

python examples/short_codes.py [FIGURE.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import pycodes as pc

bch, ldpc = pc.BCHCode(128, 64, extended=True), pc.LDPCCode(128, 64)
DECODERS = {
    "BCH, hard decisions": bch.decoder,
    "LDPC, belief propagation": pc.BPDecoder(ldpc, rule="sum-product"),
    "Polar with CRC-11, list of 8": pc.SCDecoder(pc.PolarCode(128, 64, crc=11)),
    "Reed-Muller, ordered statistics": pc.ReedMullerCode(3, 7).soft_decoder,
    "BCH, ordered statistics": bch.soft_decoder,
}
LOWEST_RATE = 1e-5


def curve(decoder, label):
    """Steps of 0.5 dB, until the word error rate leaves the figure."""
    points = []
    for ebn0 in np.arange(0, 7.1, 0.5):
        points.append(pc.simulate(decoder, ebn0=ebn0, errors=100, words=3e6, seed=1, label=label))
        if points[-1].word_error.value < 5 * LOWEST_RATE:
            break
    return pc.Results(points)


figure, ax = plt.subplots(figsize=(7.5, 4.6), layout="constrained")
for label, decoder in DECODERS.items():
    curve(decoder, label).plot(ax, uncoded=False)
ebn0 = np.linspace(0, 4, 41)
ax.plot(ebn0, pc.bounds.converse(128, 64, ebn0=ebn0), "k", label="No (128,64) code does better")
ax.set(xlim=(0, 7), ylim=(LOWEST_RATE, 1))
ax.legend(loc="lower left", fontsize="small")
path = sys.argv[1] if len(sys.argv) > 1 else "short-codes.png"
figure.savefig(path, dpi=110)
print(f"Wrote {path}")
