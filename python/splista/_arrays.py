"""Write whatever users hold their numbers in as files that the program reads."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray


@runtime_checkable
class Sparse(Protocol):
    """A matrix or array of scipy.sparse."""

    def tocoo(self) -> Any: ...


Array: TypeAlias = NDArray[Any]
PathLike: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = ArrayLike | Sequence[ArrayLike] | Sparse | PathLike


def numbers(name: str, value: object) -> Array:
    """Return value as an array of a type that means the same on every system. What is masked becomes NaN."""
    if isinstance(value, Sparse):
        value = value.tocoo().toarray()
    try:
        array = np.asanyarray(value)
        if array.dtype.kind == "O":  # as from a table of mixed columns
            array = array.astype(complex if any(np.iscomplexobj(v) for v in array.flat) else float)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, not {array.dtype}")
    if array.ndim == 0:
        raise ValueError(f"{name} must be an array, not {value!r}")
    if array.dtype.char in "gG":  # long doubles
        array = array.astype(complex if array.dtype.kind == "c" else float)
    if type(array) is not np.ndarray and isinstance(array, np.ma.MaskedArray):  # np.ma is slow to import
        array = np.where(array.mask, np.nan, array)
    return np.asarray(array)


def split(name: str, value: object) -> Array | list[Array]:
    """Return signals as one array, or as a list of those that no one file would hold as what they are."""
    if isinstance(value, (list, tuple)) and value and not np.isscalar(value[0]) and np.iterable(value[0]):
        items = [numbers(f"{name}[{i}]", item) for i, item in enumerate(value)]
        rows = all(item.shape == (len(items[0]),) for item in items)
        return np.stack(items) if rows else items
    array = numbers(name, value)
    return list(array) if array.ndim == 4 and array.shape[3] == 3 and len(array) else array


def write(stem: Path, name: str, value: object) -> Path:
    """Write an array, or a sparse matrix as scipy.sparse.save_npz would, and return the file."""
    if isinstance(value, Sparse) and len((matrix := value.tocoo()).shape) == 2:
        path = stem.with_name(stem.name + ".npz")
        np.savez(path, format=b"coo", shape=matrix.shape, row=matrix.row, col=matrix.col,
                 data=numbers(name, matrix.data))
    else:
        path = stem.with_name(stem.name + ".npy")
        np.save(path, numbers(name, value))
    return path
