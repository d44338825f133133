"""Exact word error rates of four codes, with simulated points on them. Needs Matplotlib.

python examples/error_curves.py [FIGURE.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import pycodes as pc

CODES = {
    "Repetition (3,1)": pc.RepetitionCode(3),
    "Hamming (7,4)": pc.HammingCode(3),
    "Golay (23,12)": pc.GolayCode(),
    "BCH (127,64)": pc.BCHCode(127, 64),
}

figure, ax = plt.subplots(figsize=(7.5, 5), layout="constrained")
for name, code in CODES.items():
    curve = pc.exact_rates(code, np.geomspace(1e-3, 0.2, 60))
    points = pc.simulate(code, np.geomspace(2e-3, 0.128, 7), words=1e7, errors=300, seed=1)
    (curve + points).plot(ax, label=name, uncoded=code.k == 1)
ax.set_ylim(1e-10, 2)
path = sys.argv[1] if len(sys.argv) > 1 else "error-curves.png"
figure.savefig(path, dpi=110)
print(f"Wrote {path}")
