"""Compare apply.py with splista apply on every operator, for 1-D signals and for images.

Training on each would be slow, so trained layers are put around each operator in turn.
Runs the splista on PATH, and writes in the working directory.
"""

from collections.abc import Iterator

import numpy as np

import operators
from apply import apply
from check import check_snippet, splista

rng = np.random.default_rng(1)


def train(run: str, *keys: str) -> dict:
    keys += ("network.layers=3", "network.precision=float64", "training.steps=10", "evaluation.trials=2")
    splista("train", "empty.yaml", "--out", run, *(f"--set={key}" for key in keys))
    return dict(np.load(f"{run}/model.npz"))


def smooth(count: int, shape: tuple[int, ...]) -> operators.Array:
    return 0.5 + 0.02 * rng.normal(size=(count, *shape)).cumsum(axis=1).cumsum(axis=2)


def every_operator(shape: tuple[int, ...]) -> Iterator[tuple[str, dict]]:
    """Yield names, and the arrays that stand for the operators in a model's file."""
    h, keep = rng.normal(size=(30, np.prod(shape))) / 6, 1.0 * (rng.random(shape) < 0.3)
    size = (min(shape[0], 3), 4)
    yield "dense", {"operator": "dense", "H": h}
    columns, rows = np.nonzero(h.T > 0.1)
    starts = np.searchsorted(columns, np.arange(h.shape[1] + 1))
    sparse = {"H_data": h[rows, columns], "H_indices": rows, "H_indptr": starts, "shape": np.array(h.shape)}
    yield "sparse", {"operator": "sparse", **sparse}
    yield "identity", {"operator": "identity"}
    yield "mask", {"operator": "mask", "mask": keep}
    yield "hole", {"operator": "mask", "mask": 1.0 * (np.indices(shape)[1] < 3)}
    yield "fourier", {"operator": "fourier", "mask": keep}
    for mode in ("full", "same", "causal", "circular", "open"):
        yield mode, {"operator": "convolution", "mode": mode, "kernel": rng.random(size) / 2}
    yield "box", {"operator": "convolution", "mode": "open", "kernel": np.ones(size) / np.prod(size)}
    wavelet = rng.normal(size=size)
    yield "wavelet", {"operator": "convolution", "mode": "same", "kernel": wavelet - wavelet.mean()}


def around(trained: dict, arrays: dict, shape: tuple[int, ...]) -> dict:
    """Return a model with other arrays for its operator."""
    model = {name: array for name, array in trained.items() if name not in ("H", "start_gain", "start_offset")}
    model.update(arrays, format_version=2, signal_shape=np.array(shape))
    model["shape"] = np.array([operators.build(model, shape).measure(np.zeros(shape)).size, np.prod(shape)])
    return model


def agrees(name: str, model: dict, signals: operators.Array, sigma: float = 0) -> bool:
    np.savez("model.npz", **model)
    shape = signals.shape[1:]
    y = np.array([operators.build(model, shape).measure(x) for x in signals])
    y = (y + model["sigma"] * rng.normal(size=y.shape)).reshape(y.shape if shape[0] > 1 else (len(y), -1))
    np.save("y.npy", y)
    flags = ["--no-rescue"] + ([f"--sigma={sigma}"] if sigma else [])
    splista("apply", "model.npz", "--y", "y.npy", "--out", "x.npy", *flags)
    want, got = np.load("x.npy"), apply("model.npz", y, sigma)
    difference = float(np.linalg.norm(got - want) / np.linalg.norm(want)) if got.shape == want.shape else np.inf
    print(f"{model['kind']} {shape} {name:10} differs by {difference:.1e}")
    # splista only estimates the norm of a sparse matrix, and of a corrected filter.
    return bool(difference < (1e-4 if model["operator"] == "sparse" or "noise_mean" in model else 1e-8))


def corrected(model: dict) -> Iterator[dict]:
    """Yield the model with each correction of the noise."""
    m = model["shape"][0]
    base = {**model, "format_version": 2, "noise_mean": rng.normal(size=m) / 10}
    yield {**base, "noise_baseline": 3}
    yield {**base, "noise_gains": 0.5 + rng.random(m)}
    yield {**base, "noise_baseline": 1, "noise_mixing": np.eye(m) + rng.normal(size=(m, m)) / 20}


def checks() -> Iterator[bool]:
    np.save("smooth.npy", smooth(100, (1, 45))[:, 0])
    rows = train("signals", "network.kind=filters", "network.size=6", "signals.file=smooth.npy")
    leaves = ("signals.kind=dead-leaves", "signals.shape=[16, 19]", "operator.kind=identity", "noise.sigma=0.05")
    images = train("images", "network.kind=filters", "network.size=3", *leaves)
    yield check_snippet("images")
    yield agrees("as trained", rows, smooth(3, (1, 45)))
    yield agrees("sigma", rows, smooth(3, (1, 45)), 1.5 * float(rows["sigma"]))
    for trained, shape, other in ((rows, (1, 45), (1, 70)), (images, (16, 19), (23, 12))):
        for name, arrays in every_operator(shape):
            model = around(trained, arrays, shape)
            yield agrees(name, model, smooth(3, shape))
            if name in ("identity", "open"):
                yield agrees(name, model, smooth(3, other))
            if name in ("dense", "open") and shape[0] == 1:
                yield from (agrees("corrected", one, smooth(3, shape)) for one in corrected(model))
            if name in ("mask", "fourier", "dense"):
                yield agrees("noiseless", {**model, "sigma": 0.0}, smooth(3, shape))
    for name, operator in (("mask", "{kind: mask, n: 45}"), ("open", "{kernel: [1, 0.5, 0.2], mode: open, n: 45}")):
        vamp = train(name, "network.kind=vamp", f"operator={operator}")
        spikes = rng.normal(size=(3, 1, 45)) * (rng.random(45) < 0.2)
        yield agrees(name, vamp, spikes)
        yield from (agrees("corrected", one, spikes) for one in corrected(vamp))


if __name__ == "__main__":
    with open("empty.yaml", "w") as config:
        config.write("seed: 1\n")
    raise SystemExit(None if all(list(checks())) else "apply.py does not reproduce splista apply")
