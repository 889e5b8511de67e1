"""meshio, Gmsh and VTK as readers of our files, and VTK and Gmsh as writers of theirs. Prints JSON.

usage: clients-peer.py meshio FILE...   cells and tags as meshio sees them
       clients-peer.py fields FILE...   how far meshio's point fields fK are from K + x + 2y, and its types of cells
       clients-peer.py gmsh FILE...     the size of each physical group, and the views
       clients-peer.py legacy FILE.vtu  saves it in each legacy version and encoding, and lists the copies
       clients-peer.py deck FOLDER      decks of a box with each kind of solid, of order 1 and 2
"""
import collections
import json
import sys

import gmsh
import meshio
import vtk


def by_meshio(path):
    mesh = meshio.read(path, "gmsh" if path.endswith(".msh") else None)
    tags = mesh.cell_data["gmsh:physical" if path.endswith(".msh") else "curved:group"]
    cells = collections.Counter(f"{block.data.shape[1]} nodes, tag {int(tag)}"
                                for block, own in zip(mesh.cells, tags) for tag in own.flat)
    return {"cells": cells, "u": abs(mesh.point_data["u"].ravel() - mesh.points[:, 0]).max()}


def field_errors(path):
    mesh = meshio.read(path)
    x, y, _ = mesh.points.T
    errors = [abs(values.ravel() - int(name[1:]) - x - 2 * y).max() for name, values in mesh.point_data.items()]
    return {"count": len(errors), "error": max(errors), "types": [block.type for block in mesh.cells]}


def by_gmsh(path):
    gmsh.clear()
    gmsh.open(path)
    sizes = {}
    for dimension, tag in gmsh.model.getPhysicalGroups():
        size = 0
        for entity in gmsh.model.getEntitiesForPhysicalGroup(dimension, tag):
            for kind in gmsh.model.mesh.getElementTypes(dimension, entity):
                points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss8")
                size += (gmsh.model.mesh.getJacobians(kind, points, entity)[1].reshape(-1, len(weights)) @ weights).sum()
        sizes[gmsh.model.getPhysicalName(dimension, tag)] = size
    views = [[gmsh.option.getNumber(f"View[{i}].{end}") for end in ("Min", "Max")] for i in range(len(gmsh.view.getTags()))]
    pairs = sum(len(gmsh.model.mesh.getPeriodicNodes(*entity)[1]) for entity in gmsh.model.getEntities())
    return {"sizes": sizes, "views": views, "pairs": pairs}


def as_legacy(path):
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    labels, bits, longs = vtk.vtkStringArray(), vtk.vtkBitArray(), vtk.vtkLongArray()
    for array, name in ((labels, "label"), (bits, "odd"), (longs, "minus")):
        array.SetName(name)
        grid.GetCellData().AddArray(array)
    for cell in range(grid.GetNumberOfCells()):
        labels.InsertNextValue("a b" * 30 * cell)
        bits.InsertNextValue(cell % 2)
        longs.InsertNextValue(-cell)
    grid.GetPoints().GetData().GetRange(-1)  # now it has metadata
    grid.GetPointData().GetArray(0).SetComponentName(1, "second one")
    copies = []
    for version in (42, 51):
        for encoding in (vtk.VTK_ASCII, vtk.VTK_BINARY):
            writer = vtk.vtkUnstructuredGridWriter()
            writer.SetInputData(grid)
            writer.SetFileVersion(version)
            writer.SetFileType(encoding)
            copies.append(f"{path}-{version}-{encoding}.vtk")
            writer.SetFileName(copies[-1])
            writer.Write()
    return copies


def decks(folder):
    paths = []
    for kind in ("tetrahedra", "prisms", "bricks"):
        for order, incomplete in ((1, 0), (2, 1)) + (((2, 0),) if kind == "bricks" else ()):
            gmsh.clear()
            base = gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
            layers = {} if kind == "tetrahedra" else {"numElements": [2], "recombine": True}
            gmsh.model.occ.extrude([(2, base)], 0, 0, 1, **layers)
            gmsh.model.occ.synchronize()
            gmsh.model.setPhysicalName(3, gmsh.model.addPhysicalGroup(3, [1]), "body")
            for name, value in {"MeshSizeMax": 0.6, "RecombineAll": kind == "bricks", "RecombinationAlgorithm": 3,
                                "ElementOrder": order, "SecondOrderIncomplete": incomplete}.items():
                gmsh.option.setNumber(f"Mesh.{name}", value)
            gmsh.model.mesh.generate(3)
            paths.append(f"{folder}/{kind}-{order}-{incomplete}")
            for extension in ("inp", "msh"):
                gmsh.write(f"{paths[-1]}.{extension}")
    return paths


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.IgnorePeriodicity", 0)
    job = {"meshio": by_meshio, "fields": field_errors, "gmsh": by_gmsh, "legacy": as_legacy, "deck": decks}[sys.argv[1]]
    print(json.dumps([job(path) for path in sys.argv[2:]]))
