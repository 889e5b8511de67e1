#!/usr/bin/python3
"""Gmsh makes the meshes of the curving benchmark, and times its own optimiser; prints JSON.

usage: time-optimizer.py box ORDER STEM     a sphere in a box: STEM.msh as setOrder leaves it, and STEM-gmsh.msh optimised
       time-optimizer.py layers CELLS FILE  a unit sphere under layers of prisms and then tetrahedra
"""
import json
import sys
import time

import gmsh
import numpy as np

model, occ, mesh, option = gmsh.model, gmsh.model.occ, gmsh.model.mesh, gmsh.option.setNumber

PRISM_LAYERS, TETRAHEDRON_LAYERS = 14, 2


def box(order, stem):
    occ.cut([(3, occ.addBox(-1.3, -1.3, -1.3, 2.6, 2.6, 2.6))], [(3, occ.addSphere(0, 0, 0, 1))])
    occ.synchronize()
    option("Mesh.MeshSizeMin", 0.8), option("Mesh.MeshSizeMax", 0.8)
    mesh.generate(3)
    mesh.setOrder(order)
    gmsh.write(f"{stem}.msh")
    start = time.time()
    mesh.optimize("HighOrder", True)
    seconds = time.time() - start
    gmsh.write(f"{stem}-gmsh.msh")
    return {"seconds": seconds}


def layers(cells, path):
    """The first layer is a thousandth of an edge thick, and the last about one."""
    count = PRISM_LAYERS + TETRAHEDRON_LAYERS
    size = np.sqrt(16 * np.pi / np.sqrt(3) * (PRISM_LAYERS + 3 * TETRAHEDRON_LAYERS) / cells)
    occ.remove([(3, occ.addSphere(0, 0, 0, 1))])
    occ.synchronize()
    option("Mesh.MeshSizeMin", size), option("Mesh.MeshSizeMax", size)
    mesh.generate(2)
    tags, x, _ = mesh.getNodes()
    n, triangles = int(tags.max()), mesh.getElementsByType(2)[1].reshape(-1, 3)
    volume = model.addDiscreteEntity(3, -1, [1])
    for k, height in enumerate(np.cumsum(size * np.geomspace(1e-3, 1, count)), 1):
        mesh.addNodes(3, volume, tags + k * n, x * (1 + height))
    mesh.addElementsByType(volume, 6, [], np.ravel([np.c_[triangles + k * n, triangles + (k + 1) * n] for k in range(PRISM_LAYERS)]))
    # Diagonals that start at the lower number agree between neighbours.
    a, b, c = np.sort(triangles).T
    is_turned = (np.roll(triangles, -1, 1) < triangles).sum(1) == 2
    parts = [np.stack(part, 1) for part in [(a, b, c, c + n), (a, b, c + n, b + n), (a, a + n, b + n, c + n)]]
    parts = [np.where(is_turned[:, None], part[:, [1, 0, 2, 3]], part) for part in parts]
    mesh.addElementsByType(volume, 4, [], np.ravel([part + k * n for k in range(PRISM_LAYERS, count) for part in parts]))
    model.setPhysicalName(2, model.addPhysicalGroup(2, [1]), "wall")
    model.addPhysicalGroup(3, [volume])
    option("Mesh.Binary", 1)
    gmsh.write(path)
    return {}


gmsh.initialize()
option("General.Terminal", 0), option("General.AbortOnError", 0)
job, number, name = sys.argv[1:]
print(json.dumps({"box": box, "layers": layers}[job](int(number), name)))
