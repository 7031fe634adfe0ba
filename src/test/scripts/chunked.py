"""Writes HDF5 files with every kind of chunk index into a folder, each with a NumPy file of what h5py reads back: chunked.py FOLDER."""
import sys
from pathlib import Path

import h5py
import numpy as np

folder, random = Path(sys.argv[1]), np.random.default_rng(1)

# For each kind of index: the signature of its block, the file format, and the largest shape for a given one.
INDEXES = {
    "btree1": (b"TREE", "earliest", lambda rows, columns: (rows + 3, None)),
    "btree2": (b"BTHD", "latest", lambda rows, columns: (None, None)),
    "fixed": (b"FAHD", "latest", lambda rows, columns: (rows, columns)),
    "fixed-larger": (b"FAHD", "latest", lambda rows, columns: (2 * rows + 1, 3 * columns)),
    "extensible-columns": (b"EAHD", "latest", lambda rows, columns: (rows, None)),
    "extensible-larger": (b"EAHD", "latest", lambda rows, columns: (rows + 5, None)),
    "extensible-rows": (b"EAHD", "latest", lambda rows, columns: (None, columns + 50)),
}


def noise(shape, dtype):
    return (100 * (random.standard_normal(shape) + (1j * random.standard_normal(shape) if np.dtype(dtype).kind == "c" else 0))).astype(dtype)


def write(name, signature, libver, shape, dtype="f4", parts=(...,), **options):
    path = folder / f"{name}.h5"
    with h5py.File(path, "w", libver=libver) as file:
        data = file.create_dataset("x", shape, dtype, **options)
        for part in parts:
            data[part] = noise(np.empty(shape, bool)[part].shape, dtype)
        np.save(folder / name, data[...].astype("c8" if np.dtype(dtype).kind == "c" else "f4"))
    assert signature in path.read_bytes(), name


for kind, (signature, libver, largest) in INDEXES.items():
    def case(name, shape, chunks, **options):
        write(f"{kind}-{name}", signature, libver, shape, chunks=chunks, maxshape=largest(*shape), **options)

    case("plain", (8, 1001), (3, 100), dtype="c8")
    case("gzip", (8, 1001), (2, 64), dtype=">i2", compression="gzip", shuffle=True, fletcher32=True)
    case("lzf", (8, 1001), (1, 30), compression="lzf")  # lzf gives up on noise, and the chunk is stored as it is
    case("many", (6, 3001), (1, 2), dtype="f8")  # several levels, or pages
    case("holes", (6, 9001), (2, 3), compression="gzip", parts=(np.s_[:, :100], np.s_[2:4, 4000:4100], np.s_[:, 8900:]))

# An extensible array has pages from its 131,060th chunk on.
write("extensible-holes-paged", b"EASB", "latest", (2, 150_000), parts=(np.s_[:, :3], np.s_[:, 66_500:67_700], np.s_[:, 149_000:]), chunks=(1, 1), maxshape=(2, None))
write("cube", b"EAHD", "latest", (4, 20, 70), chunks=(3, 7, 16), maxshape=(6, None, 100))
write("long", b"EAHD", "latest", (4, 700_001), dtype="i2", chunks=(3, 5000), maxshape=(4, None))
write("tall", b"TREE", "earliest", (700_001, 4), dtype="i2", chunks=(5000, 1))
write("single", b"", "latest", (4, 300), chunks=(4, 300))
write("single-gzip", b"", "latest", (4, 300), chunks=(4, 300), compression="gzip")
for name, largest in (("implicit", None), ("implicit-larger", (9, 1000))):
    early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    write(name, b"", "latest", (4, 300), chunks=(3, 64), maxshape=largest, dcpl=early)
    assert b"FAHD" not in (folder / f"{name}.h5").read_bytes()

with h5py.File(folder / "virtual.hdf5", "w", libver="latest") as file:
    layout = h5py.VirtualLayout((4, 300), "f4")
    layout[...] = h5py.VirtualSource(folder / "single.h5", "x", (4, 300))
    file.create_virtual_dataset("x", layout)
with h5py.File(folder / "scaled.hdf5", "w") as file:
    file.create_dataset("x", data=noise((4, 300), "i2"), scaleoffset=0)
with h5py.File(folder / "unwritten.hdf5", "w", libver="latest") as file:
    file.create_dataset("x", (4, 10**9), "f4", chunks=(4, 100), maxshape=(4, None))[:, :100] = 1
