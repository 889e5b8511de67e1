"""Gmsh makes the meshes of curving_cases.py, and judges them once they are curved. It prints JSON.

usage: curving-peer.py make CASE STEM       writes STEM.msh, and STEM-K.msh as setOrder(K) leaves it; prints the flags
       curving-peer.py judge CASE STEM FILE

quality   the least min det J / max det J of an element; negative if one is invalid
wall      the largest distance of a wall node from the true wall
edges     the same from the model's edges, for the nodes that two of its faces share
layer     the extreme ratios of the size of a cell on the wall to its size in the linear mesh
periodic  the number of periodic faces, and how far a node of one is from the image of a node of its master
"""
import json
import sys

sys.dont_write_bytecode = True
import gmsh
import numpy as np
from curving_cases import CASES, mesh, model, option
from scipy.spatial import cKDTree


def wall():
    return next(g for g in model.getPhysicalGroups() if model.getPhysicalName(*g) == "wall")


def write_surface(case, stem):
    dim, tag = wall()
    mesh.clear()
    if dim == 1:
        model.removePhysicalGroups([g for g in model.getPhysicalGroups() if g != (dim, tag)])
        for curve in model.getEntitiesForPhysicalGroup(dim, tag):
            mesh.setTransfiniteCurve(curve, 4000, "Progression", 1.001)
    elif case.fine:
        option("Mesh.MeshSizeMin", case.fine / 4), option("Mesh.MeshSizeMax", case.fine)
    else:
        option("Mesh.MeshSizeMin", 0), option("Mesh.MeshSizeFromCurvature", 100)
        option("Mesh.MeshSizeExtendFromBoundary", 0), option("Mesh.Binary", 1)
    mesh.generate(dim)
    path = f"{stem}-fine." + ("msh" if dim == 1 else "stl")
    gmsh.write(path)
    return ["--surface", path]


def is_surface():
    return wall()[0] == model.getDimension()


def offset(case):
    """How far the cells of a surface are from the true one, between their nodes."""
    [kind] = mesh.getElementTypes(2)
    points = mesh.getJacobians(kind, mesh.getIntegrationPoints(kind, "Gauss20")[0])[2]
    return abs(case.distance(*points.reshape(-1, 3).T)).max()


def make(case, stem):
    case.build()
    gmsh.write(f"{stem}.msh")
    offsets = {}
    for order in (2, 3, 4):
        mesh.setOrder(order)
        offsets[order] = offset(case) if is_surface() else 0
        gmsh.write(f"{stem}-{order}.msh")
        mesh.setOrder(1)
    return {"flags": [str(flag) for flag in case.flags or write_surface(case, stem)], "quality": case.quality, "facets": case.facets, "offsets": offsets}


def determinants(kind, points):
    return mesh.getJacobians(kind, points)[1].reshape(-1, len(points) // 3)


def wall_cell_sizes():
    dim, on_wall, sizes = model.getDimension(), mesh.getNodesForPhysicalGroup(*wall())[0], []
    for kind in mesh.getElementTypes(dim):
        *_, count, _, corners = mesh.getElementProperties(kind)
        points, weights = mesh.getIntegrationPoints(kind, "Gauss8")
        nodes = mesh.getElementsByType(kind)[1].reshape(-1, count)[:, :corners]
        sizes += list(abs(determinants(kind, points) @ weights)[np.isin(nodes, on_wall).sum(1) >= dim])
    return np.sort(sizes)


def sampled_quality(kind):
    """At the Gauss points, and just inside the nodes of a fine lattice."""
    name, dim = mesh.getElementProperties(kind)[:2]
    lattice = np.reshape(mesh.getElementProperties(mesh.getElementType(name.split()[0], 8))[4], (-1, dim))
    lattice = np.pad(lattice + 1e-6 * (lattice.mean(0) - lattice), ((0, 0), (0, 3 - dim)))
    values = determinants(kind, np.r_[lattice.ravel(), mesh.getIntegrationPoints(kind, "Gauss8")[0]])
    return (values.min(1) / abs(values).max(1)).min()


def quality():
    dim = model.getDimension()
    kinds = mesh.getElementTypes(dim)
    # Gmsh 4.8 cannot bound the Jacobians of prisms above order 2, nor those of curved pyramids. On a surface it
    # measures against the flat cell's normal, which a cell that wraps half a tube fails however good it is.
    if is_surface() or any(name.startswith("Pyramid") or (name.startswith("Prism") and order > 2) for name, _, order, *_ in map(mesh.getElementProperties, kinds)):
        return min(map(sampled_quality, kinds))
    for key, value in dict(JacobianDeterminant=1, CreateView=1, DimensionOfElements=dim, Recompute=1).items():
        gmsh.plugin.setNumber("AnalyseMeshQuality", key, value)
    gmsh.plugin.run("AnalyseMeshQuality")
    return np.min(gmsh.view.getModelData(gmsh.view.getTags()[-1], 0)[2])


def periodic_gaps():
    gaps = []
    for dim, tag in model.getEntities(model.getDimension() - 1):
        master, _, _, transform = mesh.getPeriodicNodes(dim, tag)
        if master != tag and len(transform) == 16:
            own, other = (np.array([mesh.getNode(int(n))[0] for n in np.unique(mesh.getElements(dim, t)[2][0])]) for t in (tag, master))
            images = (np.c_[other, np.ones(len(other))] @ np.reshape(transform, (4, 4)).T)[:, :3]
            gaps.append(cKDTree(images).query(own)[0].max())
    return {"count": len(gaps), "gap": max(gaps, default=0)}


def edge_distance(case):
    dim = model.getDimension()
    faces = [np.unique(np.concatenate(mesh.getElements(dim - 1, f)[2])) for f in model.getEntitiesForPhysicalGroup(*wall())]
    tags, counts = np.unique(np.concatenate(faces), return_counts=True)
    shared = np.array([mesh.getNode(int(t))[0] for t in tags[counts > 1]])
    gmsh.clear()
    case.build()
    curves = [tag for _, tag in model.getEntities(1)]
    points = [model.getValue(1, t, np.linspace(*np.ravel(model.getParametrizationBounds(1, t)), 100001)) for t in curves]
    starts = np.concatenate([np.reshape(own, (-1, 3))[:-1] for own in points])
    steps = np.concatenate([np.diff(np.reshape(own, (-1, 3)), axis=0) for own in points])
    near = cKDTree(starts + steps / 2).query(shared)[1]
    return (np.linalg.norm(np.cross(shared - starts[near], steps[near]), axis=1) / np.linalg.norm(steps[near], axis=1)).max()


def judge(case, stem, path):
    gmsh.open(f"{stem}.msh")
    before = wall_cell_sizes()
    gmsh.clear()
    gmsh.open(path)
    result = {"wall": abs(case.distance(*mesh.getNodesForPhysicalGroup(*wall())[1].reshape(-1, 3).T)).max()}
    if case.layered:
        after = wall_cell_sizes()
        result["layer"] = [(after / before).min(), (after / before).max()] if len(after) == len(before) else [0, 0]
    result.update(periodic=periodic_gaps(), quality=quality())
    if case.sharp:
        result["edges"] = edge_distance(case)
    return result


if __name__ == "__main__":
    gmsh.initialize()
    option("General.Terminal", 0), option("General.NumThreads", 1), option("General.AbortOnError", 0)
    command, name, *paths = sys.argv[1:]
    print(json.dumps({"make": make, "judge": judge}[command](CASES[name], *paths)))
