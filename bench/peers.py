"""The benchmark's peers: what a Python user would run in place of splista.

Usage: peers.py JOB PROBLEM.npz. The Go side writes the problem, and reads the
one JSON object that this prints. Networks run in float32, as splista's do.
"""

import json
import os
import sys
import time
from dataclasses import dataclass
from typing import Callable, Union

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]
Cells = NDArray[np.intp]
Reading = dict[str, Union[float, str]]

# Row k, times four neighbouring B-spline coefficients, is a cell's term in d^k.
TO_CUBIC = (np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6).astype(np.float32)
# NumPy is fastest on blocks whose temporaries stay in cache.
INFERENCE_BLOCK = 128


@dataclass(frozen=True)
class Problem:
    """The arrays of the problem file, with one signal a row."""

    h: Array
    x: Array
    y: Array
    coefficients: Array
    spacing: float
    step: float
    weight: float
    layers: int

    @staticmethod
    def load(path: str) -> "Problem":
        with np.load(path) as file:
            return Problem(**{name: a if a.ndim else a.item() for name, a in file.items()})


class Ista:
    """x ← φ(xS + b), with φ a cubic B-spline on uniform knots."""

    def __init__(self, p: Problem) -> None:
        self.layers = p.layers
        self.s = (np.eye(p.h.shape[1]) - p.step * p.h.T @ p.h).astype(np.float32)
        self.step_h = (p.step * p.h).astype(np.float32)
        self.x, self.y = p.x.astype(np.float32), p.y.astype(np.float32)
        self.coefficients = p.coefficients.astype(np.float32)
        self.per_spacing = 1 / p.spacing
        self.zero_cell = len(p.coefficients) // 2 - 1
        self.reach = self.zero_cell - 0.01

    def cubics(self) -> Array:
        return TO_CUBIC @ np.lib.stride_tricks.sliding_window_view(self.coefficients, 4).T

    def locate(self, x: Array, b: Array) -> tuple[Cells, Array]:
        """Return the cells of xS + b, and the fractions of a cell beyond their knots."""
        d = x @ self.s
        d += b
        d *= self.per_spacing
        np.clip(d, -self.reach, self.reach, out=d)
        knots = np.floor(d)
        d -= knots
        knots += self.zero_cell
        return knots.astype(np.intp), d

    def infer(self, y: Array) -> Array:
        cubics, b = self.cubics(), y @ self.step_h
        x = np.zeros_like(b)
        for _ in range(self.layers):
            x = polynomial(cubics, *self.locate(x, b))
        return x

    def gradient(self) -> tuple[Array, Array]:
        """Return the estimates, and the gradient of their squared loss."""
        cubics, b = self.cubics(), self.y @ self.step_h
        slopes = cubics[1:] * (np.float32([[1], [2], [3]]) * self.per_spacing)
        x, tape = np.zeros_like(b), []
        for _ in range(self.layers):
            tape.append(self.locate(x, b))
            x = polynomial(cubics, *tape[-1])
        r, moments = x - self.x, np.zeros(cubics.shape)
        for cells, d in reversed(tape):
            term = r
            for k, moment in enumerate(moments):
                term = term * d if k else r
                moment += np.bincount(cells.ravel(), term.ravel(), len(moment))
            r *= polynomial(slopes, cells, d)
            r = r @ self.s
        return x, sum(np.pad(row, (k, 3 - k)) for k, row in enumerate(TO_CUBIC.T @ moments))


def polynomial(table: Array, cells: Cells, d: Array) -> Array:
    value = table[-1].take(cells)
    for row in table[-2::-1]:
        value *= d
        value += row.take(cells)
    return value


def fastest(runs: int, work: Callable[[], Reading]) -> Reading:
    """Return what work reads, with the least time that it takes."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        reading = work()
        times.append(time.perf_counter() - start)
    return reading | {"seconds": min(times)}


def snr(truth: Array, estimate: Array) -> float:
    return float(np.mean(10 * np.log10(np.sum(truth**2, 1) / np.sum((truth - estimate) ** 2, 1))))


def gradient_reading(net: Ista, estimate: Array, gradient: Array) -> Reading:
    return {"signals": len(estimate), "snr": snr(net.x, estimate), "gradient": float(np.linalg.norm(gradient))}


def about(_: Problem) -> Reading:
    from threadpoolctl import threadpool_info

    for pool in threadpool_info():
        if pool["internal_api"] == "openblas":
            return {"library": f"NumPy {np.__version__} on OpenBLAS {pool['version']}", "kernel": pool["architecture"]}
    sys.exit("NumPy is not running on OpenBLAS")


def sgemm(_: Problem) -> Reading:
    n = 2048
    a, b, product = np.random.default_rng(0).standard_normal((3, n, n), dtype=np.float32)

    def work() -> Reading:
        np.matmul(a, b, out=product)
        return {"gflop": 2e-9 * n**3}

    return fastest(5, work)


def numpy_gradient(p: Problem) -> Reading:
    net = Ista(p)
    return fastest(5, lambda: gradient_reading(net, *net.gradient()))


def numpy_inference(p: Problem) -> Reading:
    net = Ista(p)
    blocks = np.split(net.y, range(INFERENCE_BLOCK, len(net.y), INFERENCE_BLOCK))
    return fastest(3, lambda: {"signals": len(net.y), "snr": snr(net.x, np.vstack([net.infer(y) for y in blocks]))})


def torch_gradient(p: Problem) -> Reading:
    import torch

    net = Ista(p)
    s, step_h, to_cubic, y, truth = map(torch.from_numpy, (net.s, net.step_h, TO_CUBIC, net.y, net.x))

    def work() -> Reading:
        coefficients = torch.tensor(net.coefficients, requires_grad=True)
        cubics, b = to_cubic @ coefficients.unfold(0, 4, 1).T, y @ step_h
        x = torch.zeros_like(b)
        for _ in range(net.layers):
            u = torch.addmm(b, x, s).mul_(net.per_spacing).clamp(-net.reach, net.reach)
            knots = u.detach().floor()
            d, cells = u - knots, knots.add(net.zero_cell).long().flatten()
            *lower, x = cubics.index_select(1, cells).view(4, *d.shape)
            for term in reversed(lower):
                x = torch.addcmul(term, x, d)
        (x - truth).square().sum().mul(0.5).backward()
        return gradient_reading(net, x.detach().numpy(), coefficients.grad.numpy())

    # PyTorch's own threads compete with OpenBLAS's, so fewer can be faster.
    readings = []
    for threads in sorted({1, int(os.environ["OMP_NUM_THREADS"])}):
        torch.set_num_threads(threads)
        readings.append(fastest(3, work))
    return min(readings, key=lambda reading: reading["seconds"]) | {"library": f"PyTorch {torch.__version__}"}


def sklearn_lasso(p: Problem) -> Reading:
    import sklearn
    from sklearn.linear_model import Lasso

    # scikit-learn divides the squared error by the number of measurements.
    lasso = Lasso(alpha=p.weight / len(p.h), fit_intercept=False, precompute=True, max_iter=10_000)
    reading = fastest(2, lambda: {"signals": len(lasso.fit(p.h, p.y.T).coef_)})
    x = lasso.coef_
    cost = (np.sum((p.y - x @ p.h.T) ** 2) / 2 + p.weight * np.abs(x).sum()) / len(x)
    return reading | {"snr": snr(p.x, x), "cost": float(cost), "library": f"scikit-learn {sklearn.__version__}"}


JOBS = {job.__name__: job for job in (about, sgemm, numpy_gradient, numpy_inference, torch_gradient, sklearn_lasso)}

if __name__ == "__main__":
    print(json.dumps(JOBS[sys.argv[1]](Problem.load(sys.argv[2]))))
