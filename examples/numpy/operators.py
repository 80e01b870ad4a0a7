"""The operators of a splista model, for apply.py. A signal is a 2-D array, with one row if it is 1-D.

Each operator has H itself, the first guess of a filters network, and its data step (HᵀH + ρI)⁻¹Hᵀ(y − Hv).
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

import numpy as np
from numpy.fft import fft2, ifft2
from numpy.typing import NDArray

Array = NDArray[np.float64]
Model = Mapping[str, Array]
Map = Callable[[Array], Array]


class Operator(ABC):
    shape: tuple[int, ...]  # of x
    peak: float  # ‖H‖², or a bound on it

    @abstractmethod
    def measure(self, x: Array) -> Array:
        """Return Hx."""

    @abstractmethod
    def guess(self, y: Array) -> Array:
        """Return a first estimate of x."""

    @abstractmethod
    def step(self, y: Array, v: Array, rho: float) -> Array:
        """Return the data step from v."""

    def window(self, x: Array) -> Array:
        """Return the part of x that is a result."""
        return x


def conjugate_gradients(model: Model, steps: int, normal: Map, precondition: Map, r: Array) -> Array:
    """Solve normal(d) = r roughly. The network is trained for just these steps."""
    d = p = np.zeros_like(r)
    gammas = [np.inf]
    for _ in range(steps):
        z = precondition(r)
        gammas.append(float(np.vdot(r, z)))
        if gammas[-1] <= np.finfo(str(model["precision"])).eps * gammas[1]:
            break
        p = z + gammas[-1] / gammas[-2] * p
        q = normal(p)
        length = gammas[-1] / np.vdot(p, q)
        d, r = d + length * p, r - length * q
    return d


class Matrix(Operator):
    def __init__(self, model: Model, shape: tuple[int, ...]):
        self.h = model["H"]
        self.u, self.s, self.vt = np.linalg.svd(self.h, full_matrices=False)
        self.shape, self.peak = shape, self.s[0] ** 2

    def measure(self, x: Array) -> Array:
        return self.h @ x.ravel()

    def guess(self, y: Array) -> Array:
        return (y @ self.h / self.peak).reshape(self.shape)

    def step(self, y: Array, v: Array, rho: float) -> Array:
        return (((y - self.measure(v)) @ self.u * self.s / (self.s**2 + rho)) @ self.vt).reshape(self.shape)


class Sparse(Operator):
    """A sparse matrix. splista never decomposes one, so its data step is iterative."""

    def __init__(self, model: Model, shape: tuple[int, ...]):
        self.model, self.shape, (self.m, self.n) = model, shape, model["shape"].astype(int)
        self.rows, self.values = model["H_indices"].astype(int), model["H_data"]
        self.columns = np.repeat(np.arange(self.n), np.diff(model["H_indptr"].astype(int)))
        if model["kind"] == "filters":  # no other kind needs the norm
            v = np.random.default_rng(0).normal(size=self.n)
            for _ in range(500):
                v = self.adjoint(self.measure(v / np.linalg.norm(v)))
            self.peak = float(np.linalg.norm(v))

    def measure(self, x: Array) -> Array:
        return np.bincount(self.rows, self.values * x.ravel()[self.columns], self.m).astype(float)

    def adjoint(self, y: Array) -> Array:
        return np.bincount(self.columns, self.values * y[self.rows], self.n).astype(float)

    def guess(self, y: Array) -> Array:
        return (self.adjoint(y) / self.peak).reshape(self.shape)

    def step(self, y: Array, v: Array, rho: float) -> Array:
        r = self.adjoint(y - self.measure(v))
        d = conjugate_gradients(self.model, 6, lambda p: self.adjoint(self.measure(p)) + rho * p, lambda r: r, r)
        return d.reshape(self.shape)


class Corrected(Matrix):
    """C·H, for the correction C of the noise. The data step is iterative unless either was saved as a matrix."""

    def __init__(self, model: Model, plain: Operator, c: Array):
        units = np.eye(int(np.prod(plain.shape))).reshape(-1, *plain.shape)
        h = np.array([plain.measure(unit).ravel() for unit in units]).T
        super().__init__({"H": c @ h}, plain.shape)
        self.model, self.plain = model, plain
        self.exact = model["operator"] == "dense" or "noise_mixing" in model
        if not self.exact and "noise_gains" not in model:
            self.peak = float(np.linalg.norm(h, 2)) ** 2

    def step(self, y: Array, v: Array, rho: float) -> Array:
        if self.exact:
            return super().step(y, v, rho)
        r = (y - self.measure(v)) @ self.h
        d = conjugate_gradients(self.model, 6, lambda p: self.h @ p @ self.h + rho * p, lambda r: r, r)
        return d.reshape(self.shape)

    def window(self, x: Array) -> Array:
        return self.plain.window(x)


class Selection(Operator):
    """The identity or a mask. What y holds in the gaps is ignored."""

    def __init__(self, model: Model, shape: tuple[int, ...]):
        self.keep = np.atleast_2d(model["mask"]) > 0 if "mask" in model else np.full(shape, True)
        self.shape, self.peak = self.keep.shape, 1

    def measure(self, x: Array) -> Array:
        return np.where(self.keep, x, 0)

    def guess(self, y: Array) -> Array:
        rate = self.keep.mean()
        deviation = np.clip(0.42 * rate ** (-0.5 if min(self.shape) > 1 else -1), 0.6, 32)
        radius = np.ceil(3 * deviation)
        taps = np.exp(-0.5 * (np.arange(-radius, radius + 1) / deviation) ** 2)
        return np.where(self.keep, y, average(self.measure(y), 1.0 * self.keep, taps / taps.sum(), 1e-3 * rate))

    def step(self, y: Array, v: Array, rho: float) -> Array:
        return self.measure(y - v) / (1 + rho)


def average(sums: Array, weights: Array, taps: Array, floor: float) -> Array:
    """Return local means, each with the weight floor on the same at half the resolution."""
    if sums.size == 1:
        return sums / weights
    rows, cols = sums.shape

    def halve(a: Array) -> Array:
        return np.pad(a, ((0, rows % 2), (0, cols % 2))).reshape((rows + 1) // 2, 2, -1, 2).sum(axis=(1, 3))

    def blur(a: Array) -> Array:
        for _ in range(2):
            a = np.array([np.convolve(row, taps)[len(taps) // 2 :][: len(row)] for row in a]).T
        return a

    coarse = average(halve(sums), halve(weights), taps, floor).repeat(2, 0).repeat(2, 1)[:rows, :cols]
    return (blur(sums) + floor * coarse) / (blur(weights) + floor)


class Fourier(Operator):
    """Part of the DFT. Since x is real, a sample also measures the opposite frequency."""

    def __init__(self, model: Model, shape: tuple[int, ...]):
        self.keep = np.atleast_2d(model["mask"]) > 0
        self.power = (1.0 * self.keep + np.roll(self.keep[::-1, ::-1], 1, (0, 1))) / 2
        self.shape, self.peak = shape, self.power.max()

    def measure(self, x: Array) -> Array:
        return fft2(x, norm="ortho")[self.keep].view(float)

    def invert(self, y: Array, rho: float) -> Array:
        spectrum = np.zeros(self.shape, complex)
        spectrum[self.keep] = (y[::2] + 1j * y[1::2]) / (self.power[self.keep] + rho)
        return ifft2(spectrum, norm="ortho").real

    def guess(self, y: Array) -> Array:
        return self.invert(y, 0)

    def step(self, y: Array, v: Array, rho: float) -> Array:
        return self.invert(y - self.measure(v), rho)


def growth(model: Model) -> NDArray[np.int64]:
    """Return how many more rows and columns y has than x, for an operator that takes any size."""
    mode = str(model.get("mode"))
    return {"full": 1, "open": -1}.get(mode, 0) * (np.array(np.atleast_2d(model.get("kernel", 1)).shape) - 1)


class Convolution(Operator):
    """A convolution, as a circular one on a torus that has x and y in its corner."""

    def __init__(self, model: Model, shape: tuple[int, ...]):
        self.kernel, self.mode, self.shape = np.atleast_2d(model["kernel"]), str(model["mode"]), shape
        self.model = model
        size, self.measured = np.array(self.kernel.shape), shape + growth(model)
        skips = {"same": (size - 1) // 2, "open": size - 1, "circular": size // 2 * (max(shape[0], size[0]) > 1)}
        self.skip = skips.get(self.mode, 0 * size)
        self.torus = shape
        if self.mode != "circular":
            sizes = [odd << k for odd in (1, 3, 5, 9, 15, 25, 27, 45) for k in range(32)]
            least = np.maximum(shape + size - 1 - self.skip, self.measured + self.skip)
            self.torus = tuple(min(s for s in sizes if s >= n) for n in least)
        wrapped = np.zeros(self.torus)
        rows, cols = ((np.arange(k) - s) % n for k, s, n in zip(size, self.skip, self.torus))
        np.add.at(wrapped, (rows[:, None], cols), self.kernel)
        self.response = fft2(wrapped)
        self.power = np.abs(self.response) ** 2
        self.peak = self.power.max()

    def measure(self, x: Array) -> Array:
        return ifft2(fft2(x, self.torus) * self.response).real[: self.measured[0], : self.measured[1]]

    def correlate(self, y: Array) -> Array:
        """Return Hᵀy on the whole torus."""
        return ifft2(fft2(y, self.torus) * self.response.conj()).real

    def guess(self, y: Array) -> Array:
        if abs(self.kernel.sum()) < 0.99 * np.linalg.norm(self.kernel):  # not a blur
            return self.correlate(y)[: self.shape[0], : self.shape[1]] / self.peak
        for axis, index in enumerate(np.indices(self.kernel.shape)):
            lag = int(np.average(index, weights=np.abs(self.kernel)) + 0.5 + 1e-9) - self.skip[axis]
            y = np.take(y, np.arange(self.shape[axis]) + lag, axis, mode="wrap" if self.mode == "circular" else "clip")
        return y / self.kernel.sum()

    def step(self, y: Array, v: Array, rho: float) -> Array:
        """Take three steps, preconditioned by the circular solve. If H is circular, the first is exact."""
        d = conjugate_gradients(
            self.model,
            3,
            lambda p: self.correlate(self.measure(p)) + rho * p,
            lambda r: ifft2(fft2(r) / (self.power + rho)).real,
            self.correlate(y - self.measure(v)),
        )
        return d[: self.shape[0], : self.shape[1]]

    def window(self, x: Array) -> Array:
        if self.mode != "open":
            return x
        top, left = np.array(self.kernel.shape) // 2
        return x[top:, left:][: self.measured[0], : self.measured[1]]


def build(model: Model, shape: tuple[int, ...]) -> Operator:
    """Return the model's operator for signals of a shape."""
    kind = str(model["operator"])
    if kind == "dense":
        return Matrix(model, shape)
    if kind == "sparse":
        return Sparse(model, shape)
    if kind in ("identity", "mask"):
        return Selection(model, shape)
    if kind == "fourier":
        return Fourier(model, shape)
    if kind == "convolution":
        return Convolution(model, shape)
    raise ValueError("the model's operator is not in its file")
