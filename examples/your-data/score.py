"""Compare the recovered signals with the truth, and fail if they are poor."""

import numpy as np

truth, recovered = np.load("truth.npy"), np.loadtxt("recovered.csv", delimiter=",")
snr = np.mean(10 * np.log10(np.sum(truth**2, axis=1) / np.sum((truth - recovered) ** 2, axis=1)))
print(f"{len(recovered)} signals recovered at a mean SNR of {snr:.1f} dB")
if not snr > 40:
    raise SystemExit("expected more than 40 dB")
