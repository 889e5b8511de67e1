#!/usr/bin/python3
"""Lets VTK write bent cells, and evaluate the cells of any file with its own shape functions.

usage: vtk-peer.py make DIR       every cell type, orders 1 to 6, in every encoding
       vtk-peer.py fixtures DIR   the small files of packages/io-vtk/test/fixtures, and their expected.json
       vtk-peer.py probe FILE...  JSON: for each file, each cell's type, position and fields at fixed points
       vtk-peer.py volume FILE... JSON: for each file, the signed volume that ParaView shows
"""
import itertools
import json
import math
import os
import sys

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

PROBES = [(0.13, 0.27, 0.41), (0.58, 0.09, 0.22)]
LAGRANGE = {"line": 68, "triangle": 69, "quadrilateral": 70, "tetrahedron": 71, "hexahedron": 72, "prism": 73}
CLASSIC = {1: [3, 21, 35], 2: [5, 8, 9, 22, 23, 28, 30, 34], 3: [10, 11, 12, 13, 14, 24, 25, 26, 27, 29, 31, 32, 33]}
# Cell type, number of points and degrees.
SPECIAL = {1: [], 2: [(69, 7, None), (70, 12, (3, 2, 0))],
           3: [(71, 15, None), (73, 21, (2, 2, 2)), (72, 24, (1, 3, 2)), (73, 30, (3, 3, 2))]}
ENCODINGS = {
    "ascii": ["SetDataModeToAscii"],
    "base64": ["SetDataModeToBinary", "SetCompressorTypeToNone"],
    "base64-zlib": ["SetDataModeToBinary", "SetHeaderTypeToUInt64"],
    "appended-base64": ["SetCompressorTypeToNone", "SetHeaderTypeToUInt64"],
    "appended-base64-lz4": ["SetCompressorTypeToLZ4"],
    "raw-big-endian": ["EncodeAppendedDataOff", "SetCompressorTypeToNone", "SetByteOrderToBigEndian"],
    "zlib": ["EncodeAppendedDataOff", "SetIdTypeToInt32"],
    "lzma-big-endian": ["EncodeAppendedDataOff", "SetCompressorTypeToLZMA", "SetByteOrderToBigEndian",
                        "SetHeaderTypeToUInt64"],
}


def lagrange(shape, k):
    triangle = (k + 1) * (k + 2) // 2
    count = {"line": k + 1, "triangle": triangle, "quadrilateral": (k + 1) ** 2,
             "tetrahedron": triangle * (k + 3) // 3, "hexahedron": (k + 1) ** 3, "prism": triangle * (k + 1)}[shape]
    return LAGRANGE[shape], count, (k, k, k)


def classic(code):
    cell = vtk.vtkGenericCell()
    cell.SetCellType(code)
    return code, cell.GetNumberOfPoints(), None


def assemble(cells, points):
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(np.array(points, dtype=float), deep=True))
    start = 0
    for code, count, _ in cells:
        grid.InsertNextCell(code, count, list(range(start, start + count)))
        start += count
    if any(degrees and len(set(degrees)) > 1 for _, _, degrees in cells):
        array = numpy_to_vtk(np.array([degrees or (0, 0, 0) for _, _, degrees in cells], dtype=float), deep=True)
        array.SetName("HigherOrderDegrees")
        grid.GetCellData().SetHigherOrderDegrees(array)
    return grid


def weights_at(cell, local):
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(vtk.reference(0), list(local), [0.0] * 3, weights)
    return np.array(weights)


def local_nodes(description):
    """Where VTK has a cell's nodes. For Lagrange cells: the lattice points at which a shape function is 1."""
    code, count, degrees = description
    grid = assemble([description], np.zeros((count, 3)))
    cell = grid.GetCell(0)
    if not degrees or count == 21 and code == 73:
        nodes = np.array(cell.GetParametricCoords()).reshape(-1, 3)[:count]
        if code == 35:
            nodes[:, 0] = (nodes[:, 0] + 1) / 2
        if code in (14, 27):
            nodes[:, :2] *= 1 - nodes[:, 2:]
        return nodes
    nodes = np.full((count, 3), np.nan)
    axes = [np.linspace(0, 1, d + 1) if i < cell.GetCellDimension() else [0] for i, d in enumerate(degrees)]
    for local in itertools.product(*axes):
        if sum(local[:{69: 2, 71: 3, 73: 2}.get(code, 1)]) < 1 + 1e-9:
            nodes[weights_at(cell, local).argmax()] = local
    assert not np.isnan(nodes).any(), description
    return nodes


def bent(cells):
    """The cells side by side under a map that no polynomial holds. A pyramid's base stays flat."""
    points = []
    for i, description in enumerate(cells):
        x = local_nodes(description)
        share = {8: 0, 11: 0, 27: x[:, 2:]}.get(description[0], 1)
        points.extend(x + share * 0.08 * np.sin(x @ [[1.1, 2.3, 0.7], [1.9, 0.6, 1.7], [0.5, 1.3, 2.1]] + i) + [2 * i, 0, 1])
    grid = assemble(cells, points)
    x = np.array(points)
    fields = [(grid.GetPointData(), "u", np.cos(x @ [1, 2, 3])), (grid.GetPointData(), "v", np.sin(x)),
              (grid.GetCellData(), "id", np.arange(len(cells), dtype=np.int16) - 1)]
    for data, name, values in fields:
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        data.AddArray(array)
    return grid


def write(grid, path, encoding):
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(path)
    writer.SetBlockSize(256 if grid.GetNumberOfPoints() < 100 else 32768)
    for setting in ENCODINGS[encoding]:
        getattr(writer, setting)()
    writer.Write()


def make(folder):
    for shape, k in itertools.product(LAGRANGE, range(1, 7)):
        grid = bent([lagrange(shape, k)] * 2)
        for encoding in ENCODINGS:
            write(grid, f"{folder}/{shape}-{k}-{encoding}.vtu", encoding)
    for cell in [*map(classic, sum(CLASSIC.values(), [])), *sum(SPECIAL.values(), [])]:
        write(bent([cell] * 2), f"{folder}/type-{cell[0]}-{cell[1]}.vtu", "zlib")


def fixtures(folder):
    shapes = {1: ["line"], 2: ["triangle", "quadrilateral"], 3: ["tetrahedron", "hexahedron", "prism"]}
    for dimension, names in shapes.items():
        cells = [lagrange(shape, k) for shape in names for k in (2, 5 if shape == "tetrahedron" else 4)]
        cells += [*map(classic, CLASSIC[dimension]), *SPECIAL[dimension]]
        write(bent(cells), f"{folder}/cells-{dimension}d.vtu", "zlib")
    for encoding in ENCODINGS:
        write(bent([lagrange("triangle", 3), lagrange("quadrilateral", 3)]), f"{folder}/{encoding}.vtu", encoding)
    expected = {name: probe(f"{folder}/{name}")["cells"] for name in sorted(os.listdir(folder)) if name.endswith(".vtu")}
    with open(f"{folder}/expected.json", "w") as file:
        json.dump(expected, file, separators=(",", ":"))


def arrays_of(data, count):
    arrays = filter(None, map(data.GetArray, range(data.GetNumberOfArrays())))
    return {a.GetName(): vtk_to_numpy(a).astype(float).reshape(count, -1) for a in arrays}


def plain(values):
    return [x if math.isfinite(x) else str(x) for x in values.tolist()]


def probe(path):
    reader = vtk.vtkXMLPUnstructuredGridReader() if path.endswith(".pvtu") else vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    points = vtk_to_numpy(grid.GetPoints().GetData()).astype(float)
    on_points = arrays_of(grid.GetPointData(), len(points))
    on_cells = arrays_of(grid.GetCellData(), grid.GetNumberOfCells())
    cells = []
    for i in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(i)
        code = cell.GetCellType()
        ids = [cell.GetPointId(j) for j in range(cell.GetNumberOfPoints())]
        samples = []
        for r, s, t in PROBES:
            weights = weights_at(cell, (2 * r - 1 if code == 35 else r, s, t))
            local = [r * (1 - t), s * (1 - t), t] if code in (14, 27) else [r, s, t][:cell.GetCellDimension()]
            samples.append({"local": local, "x": plain(weights @ points[ids]),
                            "pointData": {name: plain(weights @ a[ids]) for name, a in on_points.items()}})
        cells.append({"type": code, "samples": samples, "cellData": {n: plain(a[i]) for n, a in on_cells.items()}})
    return {"cells": cells}


def signed_volume(path):
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    return float(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")).sum())


if __name__ == "__main__":
    job, *paths = sys.argv[1:] or [None]
    if job in ("probe", "volume"):
        print(json.dumps([(probe if job == "probe" else signed_volume)(path) for path in paths]))
    elif job in ("make", "fixtures") and len(paths) == 1:
        globals()[job](paths[0])
    else:
        sys.exit(__doc__)
