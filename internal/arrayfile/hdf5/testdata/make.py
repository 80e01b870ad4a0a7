"""Write the files beside this script, with h5py.

Element k of an array, counted row by row, is k + 1, so that the tests need no
second copy. A complex one is (k + 1)(1 - 2j).
"""

from pathlib import Path

import h5py
import numpy as np

folder = Path(__file__).parent


def ramp(*shape: int, dtype: str = "f8") -> np.ndarray:
    values = np.arange(1, np.prod(shape) + 1).reshape(shape)
    return (values * (1 - 2j) if "c" in dtype else values).astype(dtype)


def creation(layout: int) -> h5py.h5p.PropDCID:
    options = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    options.set_layout(layout)
    return options


def create(group: h5py.Group, name: str, values: np.ndarray, options: h5py.h5p.PropDCID) -> None:
    """Make a dataset with options that h5py's own interface lacks."""
    options.set_obj_track_times(False)
    kind, space = h5py.h5t.py_create(values.dtype), h5py.h5s.create_simple(values.shape)
    h5py.Dataset(h5py.h5d.create(group.id, name.encode(), kind, space, dcpl=options))[...] = values


def write_ramps(g: h5py.Group) -> None:
    for dtype in "i1 >i2 u4 >u8 f2 >f4 f8 c8 >c16".split():
        g[dtype] = ramp(2, 3, dtype=dtype)
    g["scalar"] = 1.0
    g.file["type"] = np.dtype("i2")
    g.create_dataset("named type", data=ramp(3), dtype=g.file["type"])
    create(g, "compact", ramp(2, 3), creation(h5py.h5d.COMPACT))
    early = creation(h5py.h5d.CHUNKED)
    early.set_chunk((2, 2))
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    create(g, "implicit", ramp(3, 5, dtype="u1"), early)
    packed = {"compression": "gzip", "shuffle": True, "fletcher32": True}
    g.create_dataset("single", data=ramp(3, 5, dtype="c16"), chunks=(3, 5), **packed)
    g.create_dataset("fixed", data=ramp(3, 4, 5), chunks=(2, 3, 2), maxshape=(3, 9, 9), **packed)
    g.create_dataset("extensible", data=ramp(2, 90, dtype="i2"), chunks=(1, 1), maxshape=(3, None))
    g.create_dataset("tree", data=ramp(8, 19, dtype="u1"), chunks=(1, 2), maxshape=(None, None), fletcher32=True)


def write_others(f: h5py.File) -> None:
    f["scan/H"] = ramp(2, 3)
    f["scan/up"] = f["scan"]
    f["soft"] = h5py.SoftLink("scan/H")
    f["bool"] = np.array([True, False, True])
    f.create_dataset("unwritten", (2,), "f4", fillvalue=7)
    for name, size, limit in ("fixed pages", 1100, 1100), ("extensible pages", 140_000, None):
        f.create_dataset(name, (size,), "u1", chunks=(1,), maxshape=(limit,), fillvalue=7)[size - 1] = 1
    g = f.create_group("many", track_order=True)
    for i in range(60):
        g[f"a name that fills the heap {i}"] = f["scan/H"]


def write_refused(g: h5py.Group) -> None:
    g["text"] = "words"
    g["records"] = np.zeros(2, [("x", "f4"), ("y", "f4")])
    g["external link"] = h5py.ExternalLink("earliest.h5", "scan/H")
    g["through"] = h5py.SoftLink("/refused/external link/x")
    g["circle"] = h5py.SoftLink("circle")
    g["dangling"] = h5py.SoftLink("/nothing")
    g.create_dataset("lzf", data=ramp(2, 3), compression="lzf")
    g.create_dataset("scaleoffset", data=ramp(2, 3), scaleoffset=2)
    g.create_dataset("external", (2,), "u1", external=[("other.bin", 0, 2)])
    g.create_dataset("huge", (1 << 20, 1 << 20), "f8", chunks=(8, 8))
    g.create_dataset("large", (10_000, 10_000), "f8", chunks=(8, 8))
    layout = h5py.VirtualLayout((2, 3), "f8")
    layout[...] = h5py.VirtualSource("earliest.h5", "scan/H", (2, 3))
    g.create_virtual_dataset("virtual", layout)


class Matlab:
    """Lays out variables as save -v7.3 does."""

    def __init__(self, f: h5py.File) -> None:
        self.store = f.create_group("#refs#")

    def array(self, g: h5py.Group, name: str, values: np.ndarray, kind: str = "double") -> h5py.Dataset:
        if values.dtype.kind == "c":
            values = values.view([("real", "f8"), ("imag", "f8")])
        g[name] = values.T
        g[name].attrs["MATLAB_class"] = np.bytes_(kind)
        return g[name]

    def references(self, arrays: list[np.ndarray]) -> np.ndarray:
        return np.array([[self.array(self.store, str(len(self.store)), a).ref for a in arrays]], h5py.ref_dtype)

    def group(self, g: h5py.Group, name: str, kind: str = "struct") -> h5py.Group:
        g.create_group(name).attrs["MATLAB_class"] = np.bytes_(kind)
        return g[name]

    def sparse(self, g: h5py.Group, name: str, rows: int, **parts: list[float]) -> None:
        s = self.group(g, name, "double")
        s.attrs["MATLAB_sparse"] = np.uint64(rows)
        for key, values in parts.items():
            s[key] = np.array(values, "f8" if key == "data" else "u8")


def write_matlab(f: h5py.File) -> None:
    m = Matlab(f)
    m.array(f, "z", ramp(2, 3, dtype="c16"))
    m.array(f, "stack", ramp(2, 3, 4))
    m.array(f, "title", ramp(1, 3, dtype="u2"), "char")
    m.array(f, "table", ramp(1, 6, dtype="u4"), "table")
    m.array(f, "none", np.array([0, 3], "u8")).attrs["MATLAB_empty"] = np.uint8(1)
    m.array(f, "kernels", m.references([ramp(1, 2), ramp(2, 3)]), "cell")
    loop = m.array(f, "loop", m.references([ramp(1, 1)]), "cell")
    loop[0, 0] = loop.ref
    d = m.group(f, "d")
    m.array(d, "H", ramp(2, 3))
    m.sparse(d, "S", 2, jc=[0, 2, 4, 6], ir=[1, 0, 0, 1, 0, 1], data=[4, 1, 2, 5, 3, 6])
    m.sparse(f, "zeros", 2, jc=[0, 0])
    m.group(f, "trials")["y"] = m.references([ramp(1, 2), ramp(2, 3)]).T


for version in "earliest", "latest":
    with h5py.File(folder / f"{version}.h5", "w", libver=version) as file:
        write_ramps(file.create_group("ramps"))
        write_others(file)
        write_refused(file.create_group("refused"))
with h5py.File(folder / "v73.mat", "w", userblock_size=512) as file:
    write_matlab(file)
with open(folder / "v73.mat", "r+b") as raw:
    raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
