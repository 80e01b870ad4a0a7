"""Write the files that a lab might have: a sensing matrix, example signals and new measurements."""

import numpy as np
from numpy.typing import NDArray

M, N, SIGMA = 96, 192, 0.01
rng = np.random.default_rng(0)


def spectra(count: int) -> NDArray[np.float64]:
    """Return signals with a few positive lines each."""
    return rng.gamma(2.0, size=(count, N)) * (rng.random((count, N)) < 0.08)


h = rng.choice([-1.0, 1.0], size=(M, N)) / np.sqrt(M)
unknown = spectra(50)
y = unknown @ h.T + SIGMA * rng.normal(size=(len(unknown), M))

np.save("H.npy", h)
np.save("examples.npy", spectra(2000))
np.savetxt("measured.csv", y, delimiter=",", header=",".join(f"sensor{i}" for i in range(M)), comments="")
np.save("truth.npy", unknown)  # only score.py reads this
