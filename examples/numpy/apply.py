"""Recover signals with a splista model, in NumPy alone.

    python3 apply.py model.npz Y.npy X.npy [SIGMA]

Y holds one measurement a row or, where that is an image, one image or a stack of them. SIGMA is the noise
level, if not that of training. Needs operators.py beside it. docs/formats.md describes the model's arrays.
"""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import operators
from operators import Array, Model

# A model with any other array does something that this script would leave out.
KNOWN = set(
    """format_version kind precision basis weights sigma sigma_range damping signal_rms measurement_rms
    noise_mean noise_baseline noise_gains noise_mixing
    knots coefficients knot_step knots_per_octave knot_count threshold step momentum
    filters filter_shape dilation rho start_offset start_gain misfit sparse
    shape signal_shape operator H H_data H_indices H_indptr kernel mode mask mask_rate mask_seed complex""".split()
)


def spline(model: Model, row: int, z: Array) -> tuple[Array, Array]:
    """Return φ(z) and φ′(z), by de Boor's rule. Past the knots φ is its tangent."""
    t = model["knots"]
    c = model["coefficients"][0 if model["kind"] == "ista" else row]
    u = np.clip(z, t[3], t[-4])
    i = np.minimum(np.searchsorted(t, u, side="right") - 1, len(c) - 1)
    d = [c[i - 3 + j] for j in range(4)]
    for r in (1, 2):
        for j in range(3, r - 1, -1):
            left, right = t[i - 3 + j], t[i + 1 + j - r]
            d[j] = d[j - 1] + (u - left) / (right - left) * (d[j] - d[j - 1])
    rise = (d[3] - d[2]) / (t[i + 1] - t[i])
    return d[2] + (u - t[i]) * rise + (z - u) * 3 * rise, 3 * rise


def shrink(model: Model, row: int, z: Array) -> tuple[Array, Array]:
    """Return the shrinkage and its slope. A complex z is its real parts and then its imaginary parts."""
    if model.get("complex") != "xy":
        return spline(model, row, z)
    size = np.tile(np.maximum(np.hypot(*np.split(z, 2, axis=-1)), 1e-8), 2)
    phi, slope = spline(model, row, size)
    return z * phi / size, (slope + phi / size) / 2


def signal_shape(model: Model) -> tuple[int, ...]:
    """Return the rows and columns of the signals that the model was trained on."""
    return tuple(model.get("signal_shape", (1, model["shape"][1])))


def operator(model: Model) -> Array:
    """Return H as a matrix."""
    h = operators.build(model, signal_shape(model))
    return np.array([h.measure(unit.reshape(h.shape)).ravel() for unit in np.eye(model["shape"][1])]).T


def correction(model: Model, m: int) -> Array:
    """Return W·P, which takes the baseline out of a measurement of length m and makes its noise white."""
    c = np.eye(m)
    if "noise_baseline" in model:
        kept = (model["mask"].ravel() > 0) if model["operator"] == "mask" else np.full(m, True)
        powers = np.polynomial.legendre.legvander(np.linspace(-1, 1, m), int(model["noise_baseline"]) - 1)
        q = np.linalg.qr(powers * kept[:, None])[0]
        c = c * kept - q @ q.T
    if "noise_gains" in model:
        c = model["noise_gains"][:, None] * c
    return model["noise_mixing"] @ c if "noise_mixing" in model else c


def synthesis(model: Model) -> Array:
    """Return the matrix that takes a network's coefficients to samples."""
    n = model["shape"][1]
    psi = np.eye(n)
    if model["basis"] == "dct":
        k = np.arange(n)
        psi = np.cos(np.pi * np.outer(k + 0.5, k) / n) * np.sqrt(np.where(k == 0, 1, 2) / n)
    if model.get("complex") == "xy":
        psi = np.kron(np.eye(2), psi)
    return psi * model["weights"] if model["weights"].size else psi


def proximal(model: Model, a: operators.Map, transpose: operators.Map, y: Array) -> Array:
    """Run an ista or fista network. The momentum of ista is zero."""
    x = previous = np.zeros_like(transpose(y))
    for t, (tau, gamma, m) in enumerate(zip(model["threshold"], model["step"], model["momentum"])):
        v = x + m * (x - previous)
        z = v + gamma * transpose(y - a(v))
        previous, x = x, tau * shrink(model, t, z / tau)[0]
    return x


def vamp(model: Model, a: Array, y: Array) -> Array:
    """Run a vamp network."""
    n, rank = a.shape[1], np.linalg.matrix_rank(a)
    u, s, vt = np.linalg.svd(a, full_matrices=False)
    uty, s, vt = y @ u[:, :rank], s[:rank], vt[:rank]
    rounding = 4 * float(np.finfo(str(model["precision"])).eps) * model["measurement_rms"]
    noise = model["sigma"] ** 2 / (2 if "complex" in model else 1) + rounding**2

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
        phi, slope = shrink(model, t, r / w)
        x, b = w * phi, np.clip(total(slope) / n, 1e-4, 0.95)
        keep = float(model["damping"]) if t > 0 else 0.0
        p = keep * p + (1 - keep) * (x - b * r) / (1 - b)
    return x


def shrink_responses(model: Model, layer: int, r: Array) -> Array:
    """Return r − Wᵀ∗(c − τφ(c/τ))/J, where c = W∗r and r is reflected at its edges."""
    gap = int(model["dilation"][layer])
    span, count = (model["filter_shape"] - 1) * gap + 1, len(model["filters"]) // len(model["step"])
    places = np.pad(np.arange(r.size).reshape(r.shape), [((side - 1) // 2, side // 2) for side in span], "symmetric")
    patches = sliding_window_view(places, tuple(span))[..., ::gap, ::gap].reshape(r.size, -1)
    w = model["filters"][layer * count :][:count]
    c = w @ r.ravel()[patches].T
    for k, tau in enumerate(model["threshold"][layer * count :][:count]):
        c[k] -= tau * spline(model, layer * count + k, c[k] / tau)[0]
    return r - np.bincount(patches.ravel(), (c.T @ w).ravel()).reshape(r.shape) / w.shape[1]


def filters(model: Model, h: operators.Operator, y: Array) -> Array:
    """Run a filters network on one measurement."""
    linear = "start_gain" in model
    x = previous = (model["start_offset"] + model["start_gain"] @ y.ravel()).reshape(h.shape) if linear else h.guess(y)
    for t, (alpha, rho, m) in enumerate(zip(model["step"], model["rho"], model["momentum"])):
        v = x + m * (x - previous)
        previous, x = x, shrink_responses(model, t, v + alpha * h.step(y, v, rho))
    return x + h.step(y, x, 1e-6 * h.peak) if model["sigma"] == 0 else x


def recover(model: Model, y: Array) -> Array:
    """Return the signals, as a stack of 2-D arrays, for a stack of measurements."""
    shape = signal_shape(model)
    corrects = any(name in model for name in ("noise_baseline", "noise_gains", "noise_mixing"))
    if model["kind"] == "filters":
        h = operators.build(model, tuple(y.shape[1:] - operators.growth(model)) if y.ndim == 3 else shape)
        if corrects:
            c = correction(model, y[0].size)
            h, y = operators.Corrected(model, h, c), y.reshape(len(y), -1) @ c.T
        return np.array([h.window(filters(model, h, one)) for one in y])
    h, y = operators.build(model, shape), y.reshape(len(y), -1)
    if isinstance(h, operators.Sparse) and model["kind"] != "vamp" and model["basis"] != "dct" and not corrects:
        s, w = h, model["weights"] if model["weights"].size else np.ones(1)  # too large to write out
        x = w * np.array([proximal(model, lambda c: s.measure(w * c), lambda r: w * s.adjoint(r), one) for one in y])
    else:
        psi = synthesis(model)
        a = operator(model) @ psi
        if corrects:
            whole = correction(model, len(a))
            a, y = whole @ a, y @ whole.T
        x = vamp(model, a, y) if model["kind"] == "vamp" else proximal(model, lambda c: c @ a.T, lambda r: r @ a, y)
        x = x @ psi.T
    return np.array([h.window(one.reshape(shape)) for one in x])


def complex_operator(model: Model) -> Array:
    """Return a complex H as the real matrix that acts on the parts."""
    if model["operator"] in ("dft", "idft"):
        h = np.fft.fft(np.eye(len(model["mask"])), norm="ortho")[model["mask"] > 0]
        a, b = h.real, h.imag if model["operator"] == "dft" else -h.imag
    else:
        a = operator(model)
        imaginary = {name.removeprefix("imag_"): v for name, v in model.items() if name.startswith("imag_")}
        b = operator(imaginary) if imaginary else 0 * a
    return np.block([[a, -b], [b, a]]) if model["complex"] == "xy" else np.vstack([a, b])


def recover_complex(model: Model, y: Array, scale: float) -> Array:
    """Return the signals, one a row, for complex measurements."""
    if model["kind"] == "filters":
        raise ValueError("this script does not run a filters network on complex measurements")
    psi = synthesis(model)
    parts = (np.hstack([y.real, y.imag]) - model.get("noise_mean", 0)) / scale
    weights = {name: model[name] for name in ("noise_gains", "noise_mixing") if name in model}
    baseline = correction({name: v for name, v in model.items() if name not in weights}, y.shape[1])
    c = correction(weights, parts.shape[1]) @ np.kron(np.eye(2), baseline)
    a, y = c @ complex_operator(model) @ psi, parts @ c.T
    x = vamp(model, a, y) if model["kind"] == "vamp" else proximal(model, lambda v: v @ a.T, lambda r: r @ a, y)
    x = scale * x @ psi.T
    return np.asarray(np.tensordot([1, 1j], np.split(x, 2, axis=1), 1)) if model["complex"] == "xy" else x


def apply(path: str, y: Array, sigma: float = 0) -> Array:
    """Return what splista apply --no-rescue does for y, and for --sigma unless sigma is 0."""
    with np.load(path) as file:
        model = dict(file)
    if model["format_version"] > 2:
        raise ValueError(f"{path} has format version {model['format_version']}; this script reads up to 2")
    if unknown := {name.removeprefix("imag_") for name in model} - KNOWN:
        raise ValueError(f"this script does not know what to do with {sorted(unknown)} in {path}")
    if "complex" in model:
        x = recover_complex(model, np.atleast_2d(y), sigma / model["sigma"] if sigma else 1.0)
        return x.reshape(*y.shape[:-1], -1)
    if "noise_mean" in model:
        y = y - model["noise_mean"]
    scale = sigma / model["sigma"] if sigma else 1.0
    if model["operator"] in ("dense", "sparse", "fourier"):
        return scale * recover(model, np.atleast_2d(y) / scale).reshape(*y.shape[:-1], -1)
    if signal_shape(model)[0] == 1:
        return scale * recover(model, np.atleast_2d(y)[:, None] / scale).reshape(*y.shape[:-1], -1)
    x = scale * recover(model, y.reshape(-1, *y.shape[-2:]) / scale)
    return x[0] if y.ndim == 2 else x


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    np.save(sys.argv[3], apply(sys.argv[1], np.load(sys.argv[2]), *map(float, sys.argv[4:])))
