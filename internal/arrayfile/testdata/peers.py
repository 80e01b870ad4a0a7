"""Write files with NumPy, SciPy and pandas, and check splista's with them.

Usage: peers.py FOLDER. Prints a line "SPEC<tab>NPY" for each array that splista
must read, where NPY holds the same numbers as complex128, and "SPEC<tab>" for
each MATLAB file that it must refuse.
"""

import sys
import warnings
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

folder = Path(sys.argv[1])
serial = count()


def expect(spec: str | Path, values: np.ndarray) -> None:
    reference = folder / f"reference{next(serial)}.npy"
    np.save(reference, np.ascontiguousarray(np.atleast_2d(values), dtype=complex))
    print(f"{spec}\t{reference}")


def fresh(suffix: str) -> Path:
    return folder / f"{next(serial)}{suffix}"


def check_ours(name: str, want: np.ndarray) -> None:
    assert np.array_equal(np.load(folder / f"{name}.npy"), want)
    assert np.array_equal(np.load(folder / f"{name}.npz")["x"], want)
    assert np.array_equal(scipy.io.loadmat(folder / f"{name}.mat")["x"], want)
    assert np.array_equal(np.loadtxt(folder / f"{name}.csv", want.dtype, delimiter=","), want)
    assert np.array_equal(np.loadtxt(folder / f"{name}.tsv", want.dtype), want)
    assert np.array_equal(np.loadtxt(folder / f"{name}.txt", want.dtype), want)


def write_binary(x: np.ndarray) -> None:
    for dtype in "? i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 c8 c16".split():
        for order in "<>":
            values = (np.abs(20 * x) if dtype[0] == "u" else 20 * x).astype(order + dtype)
            np.save(path := fresh(".npy"), np.asfortranarray(values) if order == ">" else values)
            expect(path, values)
        scipy.io.savemat(path := fresh(".mat"), {"x": values}, do_compression=True)
        expect(path, values)
    np.savez_compressed(path := fresh(".npz"), **{"a/b: é": x, "other": x[0]})
    expect(f"{path}:a/b: é", x)
    scipy.io.savemat(path := fresh(".mat"), {"S": scipy.sparse.csr_matrix(x)})
    expect(path, x)


def write_text(x: np.ndarray) -> None:
    for values in x, x + 1j * x[::-1]:
        np.savetxt(path := fresh(".txt"), values, header="signals")
        expect(path, values)
    for frame in pd.DataFrame(x), pd.DataFrame(x).add_prefix("s"), pd.DataFrame(x[:, :1]):
        for index in True, False:
            for sep, decimal, encoding in (",", ".", "utf-8"), (";", ",", "utf-8-sig"), ("\t", ".", "utf-16"), (" ", ".", "ascii"):
                frame.to_csv(path := fresh(".csv"), index=index, sep=sep, decimal=decimal, encoding=encoding)
                expect(path, frame.to_numpy())


def write_sparse(x: np.ndarray) -> None:
    for values in x, x + 1j * x[::-1], x > 0, 0 * x:
        matrix = scipy.sparse.csr_matrix(values)
        for form in matrix, matrix.tocsc(), matrix.tocoo(), matrix.todia(), matrix.tobsr((2, 5)):
            scipy.sparse.save_npz(path := fresh(".npz"), form)
            expect(path, values)
        scipy.io.savemat(path := fresh(".mat"), {"S": matrix * 1.0}, format="4")
        expect(path, values)


def list_variable(spec: str, value: np.ndarray) -> None:
    value = value.toarray() if scipy.sparse.issparse(value) else value
    if type(value) is not np.ndarray:  # an object or a function
        print(f"{spec}\t")
    elif value.dtype.names:
        for i, element in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                list_variable(f"{spec}({i}).{field}", element[field])
    elif value.dtype == object:
        for i, element in enumerate(value.ravel("F"), 1):
            list_variable(f"{spec}{{{i}}}", element)
    elif value.dtype.kind in "biufc" and value.ndim == 2 and value.size and np.isfinite(value).all():
        expect(spec, value)
    else:
        print(f"{spec}\t")


def list_scipy_files() -> None:
    """SciPy's test files were saved by many releases of MATLAB, on several machines."""
    for path in sorted((Path(scipy.io.__file__).parent / "matlab/tests/data").glob("*.mat")):
        try:
            variables = scipy.io.loadmat(path)
        except Exception:  # the file is damaged on purpose, or v7.3
            continue
        for name, value in variables.items():
            if not name.startswith("__") and name != "None" and "duplicate" not in path.name:
                list_variable(f"{path}:{name}", value)


warnings.simplefilter("ignore")
rng = np.random.default_rng(1)
signals = rng.normal(size=(40, 5)) * (rng.random((40, 5)) < 0.7)
ours = np.array([[1.5, -2, 0], [0.25, 4, -6.5]])
check_ours("ours", ours)
check_ours("complex", ours + 1j * np.array([[1, 0, -1e-9], [2, 3, 1e21]]))
write_binary(signals)
write_text(signals)
write_sparse(signals)
list_scipy_files()
