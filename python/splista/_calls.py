"""train, recover and solve: the commands of those names, on arrays."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, TypeAlias, overload

import numpy as np

from ._arrays import Array, Data, PathLike, numbers
from ._messages import warn
from ._model import Layout, Model, read_run
from ._request import Request, absolute, single_request

Mode: TypeAlias = Literal["full", "same", "causal", "circular", "open"]
Effort: TypeAlias = Literal["quick", "normal", "thorough"]
Section: TypeAlias = Mapping[str, object]

# The config keys that name a file, in whose place an array may stand.
_ARRAY_KEYS = {"operator.file", "operator.kernel", "operator.mask"}
_SIGNAL_KEYS = {"signals.file", "signals.measurements", "evaluation.signals", "evaluation.measurements"}


def train(
    H: Data | None = None, X: Data | None = None, Y: Data | None = None, *,
    sigma: float | tuple[float, float] | None = None, preset: PathLike | None = None, seed: int | None = None,
    operator: Section | None = None, signals: Section | None = None, noise: Section | None = None,
    network: Section | None = None, training: Section | None = None, evaluation: Section | None = None,
    quiet: bool = False,
) -> Model:
    """Learn a network that recovers x from y = Hx + e, and compare it with classical methods.

    H: the M×N matrix, dense or sparse. With no H, operator or preset, the model removes noise.
    X: example signals: one in each row, a stack or list of images, a recording, or the path of a folder.
    Y: their recorded measurements or, with no X, the measurements alone.
    sigma: the standard deviation of the noise, or the range that the model is to serve.
    preset: the name of a preset, or a config file, to start from.
    operator, signals, noise, network, training, evaluation: sections of the config, such as
        network={"kind": "vamp"} or operator={"kernel": psf}. An array may stand for any file.
    quiet: show no progress and no notes. Warnings are still given.
    """
    keys = _keys(operator=operator, signals=signals, noise=noise, network=network, training=training,
                 evaluation=evaluation)
    arguments = {"operator.file": ("H", H), "signals.file": ("X", X), "signals.measurements": ("Y", Y),
                 "noise.sigma": ("sigma", sigma), "seed": ("seed", seed)}
    names = {key: name for key, (name, value) in arguments.items() if value is not None}
    for key, name in names.items():
        if key in keys:
            raise ValueError(f"{name} and {key} are the same setting; give one of them")
        keys[key] = arguments[key][1]
    if preset is None and keys.keys() & {"signals.file", "signals.measurements"}:
        if not any(key.startswith("operator.") and key != "operator.basis" for key in keys):
            keys["operator.kind"] = "identity"
    with single_request(quiet) as request:
        settings = [f"--set={key}={_value(request, key, names.get(key, key), value)}" for key, value in keys.items()]
        if preset is None:
            preset = request.folder / "train.yaml"
            preset.write_text("network: {kind: auto}")  # the defaults; an empty file would draw a note
        run = str(request.folder / "run")
        request.names.update({**names, str(request.folder / "train.yaml"): "the settings", run: "the run"})
        request.run("train", f"--out={run}", *settings, "--", os.fspath(preset))
        model = read_run(request, run)
    for note in model._summary["notes"]:
        if note.startswith("Warning: "):
            warn(note.removeprefix("Warning: "))
    return model


def _keys(**sections: Section | None) -> dict[str, object]:
    keys = {}
    for name, section in sections.items():
        if section is not None and not isinstance(section, Mapping):
            raise ValueError(f"{name} must be a dict of config keys, not {type(section).__name__}")
        keys.update({f"{name}.{key}": value for key, value in (section or {}).items() if value is not None})
    return keys


def _value(request: Request, key: str, name: str, value: object) -> str:
    """Return the value of a config key as YAML, of which JSON is a part."""
    def plain(item: object) -> object:
        if isinstance(item, (np.ndarray, np.generic)):
            return item.tolist()
        raise ValueError(f"{name} cannot be {item!r}")

    if key in _SIGNAL_KEYS:
        value = request.signals(name, value)
    elif key in _ARRAY_KEYS and not (isinstance(value, str) and value == "ricker"):
        value = request.file(name, value)
    return json.dumps(value, default=plain, ensure_ascii=False)


@overload
def recover(  # type: ignore[misc]
    Y: list[Array], *, matrix: Data | None = ..., kernel: Data | None = ..., mask: Data | None = ...,
    like: Data | None = ..., sigma: float | None = ..., mode: Mode | None = ..., layout: Layout = ...,
    effort: Effort = ..., save: PathLike | None = ..., quiet: bool = ...,
) -> list[Array]: ...


@overload
def recover(
    Y: Data, *, matrix: Data | None = ..., kernel: Data | None = ..., mask: Data | None = ...,
    like: Data | None = ..., sigma: float | None = ..., mode: Mode | None = ..., layout: Layout = ...,
    effort: Effort = ..., save: PathLike | None = ..., quiet: bool = ...,
) -> Array: ...


def recover(
    Y: Data, *, matrix: Data | None = None, kernel: Data | None = None, mask: Data | None = None,
    like: Data | None = None, sigma: float | None = None, mode: Mode | None = None, layout: Layout = "auto",
    effort: Effort = "quick", save: PathLike | None = None, quiet: bool = False,
) -> Array | list[Array]:
    """Train and apply in one step, with no need of true signals. With no matrix, kernel or mask, remove noise.

    Y: a vector, one in each row, an image, a stack of images, or a list of any of these.
    matrix, kernel, mask: H; an impulse response or a point spread function; true where a sample is known.
    like: clean signals like those that were measured.
    sigma: the standard deviation of the noise, which is otherwise estimated.
    mode: which samples of the convolution Y holds.
    layout: Y holds 1-D signals, in its rows or in its columns.
    effort: the work spent on learned filters.
    save: a folder in which to keep the model, for load.
    quiet: show no progress and no notes. Warnings are still given.
    """
    with single_request(quiet) as request:
        request.names.update({"noise.sigma": "sigma", "--out": "folder for save", ", or replace it with --force": ""})
        x = request.recover(
            ["recover"], Y, matrix=request.file("matrix", matrix), kernel=request.file("kernel", kernel),
            mask=request.file("mask", mask), like=request.signals("like", like), sigma=sigma, mode=mode,
            layout=layout, effort=effort, save=None if save is None else absolute("save", save))
        if save is not None:
            config = Path(absolute("save", save), "config.yaml")
            config.write_bytes(request.without_scratch(config.read_bytes()))
        return x


def solve(
    Y: Data, *, matrix: Data | None = None, kernel: Data | None = None, mode: Mode | None = None,
    penalty: str | None = None, lam: float | None = None, sigma: float | None = None, weights: Data | None = None,
    non_negative: bool = False, missing: bool = False, offset: Literal["auto", "none", "constant", "drift"] = "auto",
    columns: Literal["auto", "keep", "normalize"] = "auto", layout: Layout = "auto",
    p: float | None = None, a: float | None = None, b: float | None = None, alpha: float | None = None,
    slope: float | None = None, solver: Literal["auto", "ista", "fista", "iht", "admm", "mm"] = "auto",
    tol: float | None = None, max_iterations: int | None = None, quiet: bool = False,
) -> Array:
    """Minimize ½‖y − Hx‖² + Σ wₙP(xₙ) for each measurement, with a classical penalty and no training.

    Y: a vector, or one in each row.
    matrix, kernel, mode: H; or an impulse response, and which samples of the convolution Y holds.
    penalty: l1 (the default), hard, log, garrote, lp, rational, p-shrink, smooth-hard, firm or scad.
    lam, sigma: the penalty's threshold λ, or the noise that sets it. With neither, it is cross-validated.
    weights, non_negative: a weight for each coefficient's penalty; require x ≥ 0.
    missing: NaN, or a masked entry, is a sample that was not measured.
    offset, columns: a baseline to fit to each y; whether to allow for columns of unequal length.
    layout: which way the signals run, where both ways fit.
    p, a, b, alpha, slope: the shape of the penalty.
    solver, tol, max_iterations: how it is minimized, and when that stops.
    quiet: show no progress and no notes. Warnings are still given.
    """
    if (matrix is None) == (kernel is None):
        raise ValueError("give either matrix or kernel")
    if isinstance(Y, (list, tuple)):
        Y = numbers("Y", Y)
    with single_request(quiet) as request:
        return np.asarray(request.recover(
            ["solve"], Y, matrix=request.file("matrix", matrix), kernel=request.file("kernel", kernel), mode=mode,
            penalty=penalty, lambda_=lam, sigma=sigma, weights=request.file("weights", weights),
            non_negative=non_negative, missing=missing, offset=offset, columns=columns, layout=layout,
            p=p, a=a, b=b, alpha=alpha, slope=slope, solver=solver, tol=tol, max_iterations=max_iterations))
