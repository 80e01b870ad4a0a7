"""A trained model, held in memory as the files of its run."""

import html
import json
import weakref
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict, overload

from ._arrays import Array, Data, PathLike
from ._child import child_of, dismiss
from ._messages import translate
from ._request import Request, absolute, request_to, single_request

Layout: TypeAlias = Literal["auto", "rows", "columns"]

_MODEL, _CONFIG, _METRICS = "model.npz", "config.yaml", "metrics.json"


class _Summary(TypedDict):
    title: str
    table: list[list[str]]  # the comparison, with its headings
    text: str  # the same, set out for a terminal
    notes: list[str]


class Model:
    """A trained network, from train or load. It can be pickled, and used from several threads or processes."""

    def __init__(self, files: dict[str, bytes], summary: _Summary) -> None:
        self._files, self._summary = files, summary
        self._owner = object()  # of the child, which must not keep the model alive
        weakref.finalize(self, dismiss, self._owner)

    def __reduce__(self) -> tuple[type["Model"], tuple[dict[str, bytes], _Summary]]:
        return Model, (self._files, self._summary)

    @property
    def metrics(self) -> dict[str, Any]:
        """The comparison with classical methods, as in metrics.json. A model from a lone file has an empty one."""
        metrics: dict[str, Any] = json.loads(self._files.get(_METRICS, b"{}"))
        return metrics

    @overload
    def apply(  # type: ignore[misc]
        self, Y: list[Array], *, sigma: float | None = ..., mask: Data | None = ..., missing: bool = ...,
        offset: Literal["auto", "constant", "drift"] = ..., rescue: bool = ..., layout: Layout = ...,
        shifted: bool | None = ..., centred: bool = ..., norm: Literal["auto", "ortho", "backward"] = ...,
        quiet: bool = ...,
    ) -> list[Array]: ...

    @overload
    def apply(
        self, Y: Data, *, sigma: float | None = ..., mask: Data | None = ..., missing: bool = ...,
        offset: Literal["auto", "constant", "drift"] = ..., rescue: bool = ..., layout: Layout = ...,
        shifted: bool | None = ..., centred: bool = ..., norm: Literal["auto", "ortho", "backward"] = ...,
        quiet: bool = ...,
    ) -> Array: ...

    def apply(
        self, Y: Data, *, sigma: float | None = None, mask: Data | None = None, missing: bool = False,
        offset: str = "auto", rescue: bool = True, layout: Layout = "auto",
        shifted: bool | None = None, centred: bool = False, norm: str = "auto", quiet: bool = False,
    ) -> Array | list[Array]:
        """Recover a signal from each measurement.

        Y: a vector, one in each row, an image, a stack of images, or a list of any of these.
        sigma: the standard deviation of the noise, if it is not that of training.
        mask: for a model of missing samples or of k-space, true where a sample was measured.
        missing: NaN, or a masked entry, is a sample that was not measured.
        offset: a baseline to take out of each measurement.
        rescue: solve classically for a signal on which the network fails.
        layout: which way 1-D signals run, where both ways fit.
        shifted, norm: k-space is as after fftshift; its scale, as in numpy.fft.
        centred: k-space is fftshift(fft2(ifftshift(x))), as in fastMRI and BART.
        quiet: show no progress and no notes. Warnings are still given.
        """
        with child_of(self._owner) as child, request_to(child, quiet) as request:
            run = child.folder / "run"
            self._unpack(run, [_MODEL, _CONFIG])
            request.names[str(run / _MODEL)] = "the model"
            return request.recover(
                ["apply", str(run)], Y, sigma=sigma, mask=request.file("mask", mask), missing=missing, offset=offset,
                no_rescue=not rescue, layout=layout, shifted=shifted, centred=centred, norm=norm)

    def save(self, path: PathLike, *, force: bool = False) -> None:
        """Write a run's folder, with its report, for load and for the splista command.

        A run that is there already is replaced only with force, and other files never are.
        """
        with single_request(quiet=True) as request:
            self._unpack(request.folder, self._files)
            request.run("copy", str(request.folder), absolute("path", path), force=force)

    def _unpack(self, folder: Path, names: Iterable[str]) -> None:
        for name in names:
            path = folder / name
            if name in self._files and not (path.exists() and path.stat().st_size == len(self._files[name])):
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(self._files[name])

    def __repr__(self) -> str:
        summary = self._summary
        return "\n".join(filter(None, [f"splista.Model: {summary['title']}", summary["text"], *summary["notes"]]))

    def _repr_html_(self) -> str:
        def cells(tag: str, line: list[str]) -> str:
            sides = ["left"] + ["right"] * (len(line) - 1)
            return "".join(f'<{tag} style="text-align: {side}">{html.escape(cell)}</{tag}>'
                           for side, cell in zip(sides, line))

        parts = [f"<p><strong>splista.Model</strong>: {html.escape(self._summary['title'])}</p>"]
        if table := self._summary["table"]:
            body = "".join(f"<tr>{cells('td', line)}</tr>" for line in table[1:])
            parts.append(f"<table><thead><tr>{cells('th', table[0])}</tr></thead><tbody>{body}</tbody></table>")
        if notes := self._summary["notes"]:
            parts.append(f"<p>{'<br>'.join(html.escape(note) for note in notes)}</p>")
        return f"<div>{''.join(parts)}</div>"


def read_run(request: Request, run: str) -> Model:
    """Return the model of a run or of a model file, which the program checks."""
    about = json.loads(request.run("describe", run))
    files = {name: Path(path).read_bytes() for name, path in about["files"].items()}
    for name in files.keys() & {_CONFIG, _METRICS}:
        files[name] = request.without_scratch(files[name])
    layers = f"{about['layers']} layer{'' if about['layers'] == 1 else 's'}"
    noise = f", for noise of σ = {about['sigma']:.3g}" if about["sigma"] else ""
    return Model(files, {
        "title": f"{about['kind']} network of {layers}{noise}",
        "table": about.get("table", []),
        "text": about.get("text", "").rstrip(),
        "notes": [translate(note, request.names) for note in about.get("notes", [])],
    })


def load(path: PathLike) -> Model:
    """Read a run's folder, as Model.save and "splista train" write it, or a model.npz. It may then be deleted."""
    with single_request(quiet=True) as request:
        return read_run(request, absolute("path", path))
