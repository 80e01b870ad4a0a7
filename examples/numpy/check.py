"""Train each kind of network on each kind of operator, and compare apply.py with splista apply.

Runs the splista on PATH, and writes in the working directory.
"""

import re
import subprocess
from pathlib import Path

import numpy as np

from apply import apply, complex_operator, operator, spline, synthesis

N = 64
PROBLEMS: dict[str, list[str]] = {
    "dense": [],
    "float64": ["network.precision=float64", "operator.rate=1.25"],
    "dct-scaled": ["operator.basis=dct", "network.scaling=true", "operator.condition=10"],
    "full": ["operator.kernel=[1, 0.6, 0.2]", "signals.kind=non-negative"],
    "same-dct": ["operator.kernel=[0.2, 1, -0.4, 0.1]", "operator.mode=same", "operator.basis=dct"],
}
COMPLEX: dict[str, list[str]] = {
    "dense": ["signals.complex=true", "operator.basis=dct"],
    "real-x": ["operator.complex=true", "operator.rate=0.4"],
    "idft": ["operator.kind=fourier", "operator.rate=0.6", "operator.inverse=true"],
}
# Of the difference, relative to the signals. Rounding grows from layer to layer.
TOLERANCE = {"float32": 2e-5, "float64": 1e-11}


def splista(*args: str) -> None:
    subprocess.run(["splista", "--quiet", *args], check=True, stdout=subprocess.DEVNULL)


def check_snippet(run: str) -> bool:
    """Compare the Python snippet in docs/export.md with the splines of the model, far past their knots."""
    splista("export", run, "--out", "table.csv")
    page = (Path(__file__).parent / "../../docs/export.md").read_text(encoding="utf-8")
    names: dict = {"print": lambda _: None}
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], names)
    model, worst = np.load(f"{run}/model.npz"), 0.0
    u = np.sinh(np.linspace(-1, 1, 999) * np.arcsinh(5 * model["knots"][-1]))
    count = len(model["filters"]) // len(model["step"]) if "filters" in model else 1
    for layer in map(int, np.unique(names["rows"]["layer"])):
        for k, row in enumerate(range((layer - 1) * count, layer * count), 1):
            tau = model["threshold"][row] if "threshold" in names["rows"].dtype.names else 1
            worst = max(worst, np.abs(names["phi"](tau * u, layer, k) / tau - spline(model, row, u)[0]).max())
    print(f"{run:18} snippet errs by {worst:.1e} of a threshold")
    return bool(worst <= 1e-3)


def check(kind: str, problem: str) -> bool:
    run = f"{kind}-{problem}"
    keys = [f"network.kind={kind}", "network.layers=8", f"operator.n={N}", "signals.sparsity=0.1"]
    keys += ["evaluation.trials=10"]
    keys += PROBLEMS[problem] + ([] if kind == "vamp" else ["training.steps=30"])
    splista("train", "empty.yaml", "--out", run, *(f"--set={key}" for key in keys))

    model, rng = np.load(f"{run}/model.npz"), np.random.default_rng(1)
    coefficients = rng.normal(size=(20, N)) * (rng.random((20, N)) < 0.1)
    if "signals.kind=non-negative" in keys:
        coefficients = np.abs(coefficients)
    psi = synthesis(model)
    y = coefficients @ (operator(model) @ psi / np.linalg.norm(psi, axis=0)).T
    y += model["sigma"] * rng.normal(size=y.shape)
    np.save("y.npy", y)
    splista("apply", run, "--y", "y.npy", "--out", "x.npy", "--no-rescue")

    want = np.load("x.npy")
    difference = np.linalg.norm(apply(f"{run}/model.npz", y) - want) / np.linalg.norm(want)
    print(f"{run:18} differs by {difference:.1e}")
    return bool(difference < TOLERANCE[str(model["precision"])])


def check_complex(kind: str, problem: str) -> bool:
    run = f"{kind}-complex-{problem}"
    keys = [f"network.kind={kind}", "network.layers=8", f"operator.n={N}", "signals.sparsity=0.1"]
    keys += ["evaluation.trials=10"] + COMPLEX[problem] + ([] if kind == "vamp" else ["training.steps=30"])
    splista("train", "empty.yaml", "--out", run, *(f"--set={key}" for key in keys))

    model, rng = dict(np.load(f"{run}/model.npz")), np.random.default_rng(1)
    a = complex_operator(model) @ synthesis(model)
    x = rng.normal(size=(20, a.shape[1])) * np.tile(rng.random((20, N)) < 0.1, a.shape[1] // N)
    real, imaginary = np.split(x @ a.T + model["sigma"] / 2**0.5 * rng.normal(size=(20, len(a))), 2, axis=1)
    y = (real + 1j * imaginary) / 2**0.5
    np.save("y.npy", y)
    splista("apply", run, "--y", "y.npy", "--out", "x.npy", "--no-rescue")

    want = np.load("x.npy")
    difference = np.linalg.norm(apply(f"{run}/model.npz", y) - want) / np.linalg.norm(want)
    print(f"{run:18} differs by {difference:.1e}")
    return bool(difference < TOLERANCE[str(model["precision"])])


if __name__ == "__main__":
    with open("empty.yaml", "w") as config:
        config.write("seed: 1\n")
    results = [check(kind, problem) for kind in ("ista", "fista", "vamp") for problem in PROBLEMS]
    results += [check_complex(kind, problem) for kind in ("fista", "vamp") for problem in COMPLEX]
    results += [check_snippet(f"{kind}-full") for kind in ("ista", "fista", "vamp")]
    raise SystemExit(None if all(results) else "NumPy does not reproduce splista")
