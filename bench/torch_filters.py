"""The filters network as a PyTorch user would write it: conv2d and a table look-up.

Usage: torch_filters.py JOB PROBLEM.npz. The Go side writes the problem, and reads
the one JSON object that this prints. It runs in float32, as splista does.
"""

import json
import os
import sys
import time
from typing import Callable, Union

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import conv2d, conv_transpose2d

Reading = dict[str, Union[float, str]]

# With two knots to an octave, the bits of |u| + 2 from this one up count the cell.
CELL_SHIFT = 22
FIRST_CELL = 256
LAST_KNOT = 384.0
# Without a gradient the look-up is fastest in pieces that stay in cache.
PIECE = 8192


class Problem:
    """The pictures of the problem file, and its denoiser."""

    def __init__(self, path: str) -> None:
        with np.load(path) as file:
            arrays = {name: torch.from_numpy(np.asarray(a, np.float32)) for name, a in file.items()}
        self.x, self.y = (arrays[name].view(len(arrays[name]), 1, int(arrays["rows"]), -1) for name in "xy")
        layers, count = arrays["thresholds"].shape
        self.side = round((arrays["taps"].shape[1] // count) ** 0.5)
        self.taps = arrays["taps"].view(layers, count, 1, self.side, self.side)
        self.removed = arrays["removed"].view(layers, count, -1)
        self.thresholds, self.steps, self.spacing = arrays["thresholds"], arrays["steps"], float(arrays["spacing"])
        # By power, coefficient and cell, for the cells right of zero.
        self.to_cubics = arrays["to_cubics"].view(self.removed.shape[2], -1, 2, 4)[:, :, 0].permute(2, 0, 1)

    def denoise(self) -> Tensor:
        half = self.side // 2
        rows, cols = (torch.from_numpy(np.pad(np.arange(n), half, "symmetric")) for n in self.y.shape[2:])
        x = previous = self.y
        for w, removed, tau, (alpha, rho, m) in zip(self.taps, self.removed, self.thresholds, self.steps):
            v = x + m * (x - previous)
            r = v + alpha / (1 + rho) * (self.y - v)
            tau = tau.view(-1, 1, 1, 1)
            u = conv2d(r.index_select(2, rows).index_select(3, cols), w / (tau * self.spacing))
            padded = conv_transpose2d(look_up(removed @ self.to_cubics, u), w * (tau / self.side**2))
            folded = padded.new_zeros(*r.shape[:3], padded.shape[3]).index_add(2, rows, padded)
            previous, x = x, r.index_add(3, cols, folded, alpha=-1)
        return x


def look_up(tables: Tensor, u: Tensor) -> Tensor:
    """Apply each channel's odd spline. The tables run by power, channel and cell."""
    flat = u.flatten(2)
    if torch.is_grad_enabled():
        return cubic(tables, flat).view_as(u)
    for piece in flat.split(PIECE, 2):
        piece.copy_(cubic(tables, piece))
    return u


def cubic(tables: Tensor, u: Tensor) -> Tensor:
    size = u.abs() + 2
    bits = size.detach().clamp(max=LAST_KNOT).view(torch.int32) >> CELL_SHIFT
    d, cells = size - (bits << CELL_SHIFT).view(torch.float32), (bits - FIRST_CELL).long()
    *lower, value = (table.expand(len(u), -1, -1).gather(2, cells) for table in tables)
    for term in reversed(lower):
        value = torch.addcmul(term, value, d)
    return value * u.detach().sign()


def scored(p: Problem, estimate: Tensor) -> Reading:
    snr = 10 * torch.log10(p.x.square().sum((1, 2, 3)) / (p.x - estimate).square().sum((1, 2, 3)))
    return {"signals": p.x.numel() / 1e6, "snr": float(snr.mean())}


def torch_inference(p: Problem) -> Reading:
    with torch.no_grad():
        return scored(p, p.denoise())


def torch_gradient(p: Problem) -> Reading:
    learned = [a.requires_grad_() for a in (p.taps, p.removed, p.thresholds, p.steps)]
    estimate = p.denoise()
    by_taps, *_ = torch.autograd.grad((estimate - p.x).square().sum() / 2, learned)
    return scored(p, estimate.detach()) | {"gradient": float(by_taps.norm())}


def at_its_best(job: Callable[[Problem], Reading], p: Problem) -> Reading:
    """Return the job's reading, with its least time on one thread or on all."""
    times = []
    for threads in sorted({1, int(os.environ["OMP_NUM_THREADS"])}):
        torch.set_num_threads(threads)
        for _ in range(5):
            start = time.perf_counter()
            reading = job(p)
            times.append(time.perf_counter() - start)
    return reading | {"seconds": min(times), "library": f"PyTorch {torch.__version__}"}


JOBS = {job.__name__: job for job in (torch_inference, torch_gradient)}

if __name__ == "__main__":
    print(json.dumps(at_its_best(JOBS[sys.argv[1]], Problem(sys.argv[2]))))
