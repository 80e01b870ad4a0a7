"""Recover signals with a splista model, in NumPy alone.

    python3 apply.py model.npz Y.npy X.npy

Y holds one measurement a row. docs/formats.md describes the model's arrays.
"""

import sys
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Model = Mapping[str, Array]


def spline(model: Model, layer: int, z: Array) -> tuple[Array, Array]:
    """Return φ(z) and φ′(z), by de Boor's rule. Past the knots φ is its tangent."""
    t = model["knots"]
    c = model["coefficients"][0 if model["kind"] == "ista" else layer]
    u = np.clip(z, t[3], t[-4])
    i = np.minimum(np.searchsorted(t, u, side="right") - 1, len(c) - 1)
    d = [c[i - 3 + j] for j in range(4)]
    for r in (1, 2):
        for j in range(3, r - 1, -1):
            left, right = t[i - 3 + j], t[i + 1 + j - r]
            d[j] = d[j - 1] + (u - left) / (right - left) * (d[j] - d[j - 1])
    rise = (d[3] - d[2]) / (t[i + 1] - t[i])
    return d[2] + (u - t[i]) * rise + (z - u) * 3 * rise, 3 * rise


def operator(model: Model) -> Array:
    """Return H as a matrix."""
    if model["operator"] == "dense":
        return model["H"]
    if model["operator"] != "convolution":
        raise ValueError("the model's operator is not in its file")
    (m, n), kernel = model["shape"], model["kernel"]
    skip = (len(kernel) - 1) // 2 if model["mode"] == "same" else 0
    return np.array([np.convolve(unit, kernel)[skip : skip + m] for unit in np.eye(n)]).T


def synthesis(model: Model) -> Array:
    """Return the matrix that takes a network's coefficients to samples."""
    n = model["shape"][1]
    psi = np.eye(n)
    if model["basis"] == "dct":
        k = np.arange(n)
        psi = np.cos(np.pi * np.outer(k + 0.5, k) / n) * np.sqrt(np.where(k == 0, 1, 2) / n)
    return psi * model["weights"] if model["weights"].size else psi


def proximal(model: Model, a: Array, y: Array) -> Array:
    """Run an ista or fista network. The momentum of ista is zero."""
    x = previous = np.zeros((len(y), a.shape[1]))
    for t, (tau, gamma, m) in enumerate(zip(model["threshold"], model["step"], model["momentum"])):
        v = x + m * (x - previous)
        z = v + gamma * (y - v @ a.T) @ a
        previous, x = x, tau * spline(model, t, z / tau)[0]
    return x


def vamp(model: Model, a: Array, y: Array) -> Array:
    """Run a vamp network."""
    n, rank = a.shape[1], np.linalg.matrix_rank(a)
    u, s, vt = np.linalg.svd(a, full_matrices=False)
    uty, s, vt = y @ u[:, :rank], s[:rank], vt[:rank]
    rounding = 4 * float(np.finfo(str(model["precision"])).eps) * model["measurement_rms"]
    noise = model["sigma"] ** 2 + rounding**2

    def total(terms: Array) -> Array:
        return terms.sum(axis=-1, keepdims=True)

    p = x = np.zeros((len(y), n))
    d = s / (s**2 + noise / model["signal_rms"] ** 2)
    for t in range(len(model["coefficients"])):
        rho = uty - s * (p @ vt.T)
        floor = noise * total(d**2)
        v = np.maximum(total((d * rho) ** 2) - floor, 0.01 * floor) / total((d * s) ** 2)
        d = s * v / (s**2 * v + noise)
        seen = total(d * s) / n
        unseen = (total(noise / (s**2 * v + noise)) + n - rank) / n  # 1 − seen, without cancellation
        r, w = p + (d * rho) @ vt / seen, np.sqrt(v * unseen / seen)
        phi, slope = spline(model, t, r / w)
        x, b = w * phi, np.clip(total(slope) / n, 1e-4, 0.95)
        keep = float(model["damping"]) if t > 0 else 0.0
        p = keep * p + (1 - keep) * (x - b * r) / (1 - b)
    return x


def apply(path: str, y: Array) -> Array:
    """Return a signal for each row of y."""
    with np.load(path) as file:
        model = dict(file)
    if model["format_version"] != 1:
        raise ValueError(f"{path} has format version {model['format_version']}; this script reads 1")
    psi = synthesis(model)
    network = vamp if model["kind"] == "vamp" else proximal
    x = network(model, operator(model) @ psi, np.atleast_2d(y)) @ psi.T
    return x[0] if y.ndim == 1 else x


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    np.save(sys.argv[3], apply(sys.argv[1], np.load(sys.argv[2])))
