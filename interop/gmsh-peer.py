"""Gmsh as writer and judge of .msh files. Prints JSON.

usage: gmsh-peer.py cells DIR        one bent element of each of Gmsh's types, with fields
       gmsh-peer.py meshes DIR       meshed models in each version and encoding
       gmsh-peer.py fixtures DIR     the small files of packages/io-gmsh4/test/fixtures, and Gmsh's view of them
       gmsh-peer.py describe FILE... what Gmsh finds in each file
"""
import json
import os
import sys

import gmsh
import numpy as np

model, mesh, geo = gmsh.model, gmsh.model.mesh, gmsh.model.geo
# Gmsh's name: dimension, highest order, and the axes that run over [-1, 1]
SHAPES = {"Line": (1, 10, [0]), "Triangle": (2, 10, []), "Quadrangle": (2, 10, [0, 1]), "Tetrahedron": (3, 10, []),
          "Hexahedron": (3, 9, [0, 1, 2]), "Prism": (3, 9, [2]), "Pyramid": (3, 9, [0, 1])}
# Inside every unit reference element, and on no plane of symmetry.
SAMPLES = np.array([[0.11, 0.23, 0.37], [0.52, 0.31, 0.08]])
FORMATS = {"4.1-ascii": (4.1, 0), "4.1-binary": (4.1, 1), "4.0-ascii": (4.0, 0), "2.2-ascii": (2.2, 0), "2.2-binary": (2.2, 1)}


def options(**values):
    for name, value in values.items():
        gmsh.option.setNumber(name.replace("_", "."), value)


def reset():
    gmsh.clear()
    options(Mesh_SecondOrderIncomplete=0, Mesh_SaveParametric=0, Mesh_SaveAll=0, Mesh_MshFileVersion=4.1, Mesh_Binary=0)


def bend(x):
    return x + 0.07 * np.sin(2.3 * np.roll(x, 1, -1) + 1.9 * np.roll(x, 2, -1) + 1.3 * x + [0.3, 1.1, 2.0])


def bend_nodes():
    for entity in model.getEntities():
        tags, x, _ = mesh.getNodes(*entity)
        for tag, point in zip(tags, bend(x.reshape(-1, 3))):
            mesh.setNode(tag, point, [])


def node_positions():
    tags, x, _ = mesh.getNodes()
    return dict(zip(tags, x.reshape(-1, 3)))


def elements():
    """The type, tag and nodes of each element of the highest dimension."""
    dimension = max(d for d in range(4) if len(mesh.getElementTypes(d)))
    return [(kind, tag, nodes) for kind, tags, flat in zip(*mesh.getElements(dimension))
            for tag, nodes in zip(tags, flat.reshape(len(tags), -1))]


def save(path, form="4.1-ascii", fields=False):
    options(Mesh_MshFileVersion=FORMATS[form][0], Mesh_Binary=FORMATS[form][1])
    gmsh.write(path)
    if not fields:
        return path
    at, cells = node_positions(), elements()
    tags = [tag for _, tag, _ in cells]
    views = {
        "wave": ("NodeData", list(at), [[[np.sin(x @ [1, 2, 3] + t)] for x in at.values()] for t in (0, 1)], 1),
        "centre": ("ElementData", tags, [[at[nodes[0]] for _, _, nodes in cells]], 3),
        "jump": ("ElementNodeData", tags, [[[i + np.cos(at[n] @ [3, 1, 2]) for n in c[2]] for i, c in enumerate(cells)]], 1),
    }
    options(PostProcessing_SaveMesh=0, PostProcessing_SaveInterpolationMatrices=fields == "schemes")
    for name, (kind, places, steps, components) in views.items():
        view = gmsh.view.add(name)
        for step, values in enumerate(steps):
            gmsh.view.addModelData(view, step, model.getCurrent(), kind, places, values, 0.5 * step, components)
        gmsh.view.write(view, path, append=True)
        gmsh.view.remove(view)
    return path


def make_cell(path, shape, order, incomplete, fields=True):
    reset()
    kind = mesh.getElementType(shape, order, incomplete)
    _, dimension, _, size, local, _ = mesh.getElementProperties(kind)
    x = np.zeros((size, 3))
    x[:, :dimension] = np.reshape(local, (size, -1))[:, :dimension]
    entity, tags = model.addDiscreteEntity(dimension), range(1, size + 1)
    mesh.addNodes(dimension, entity, tags, bend(x).ravel())
    mesh.addElementsByType(entity, kind, [1], tags)
    return save(path, fields=fields and ("schemes" if order <= 3 else True))


def make_cells(folder):
    # Above these orders, Gmsh 4.8 cannot open an incomplete element.
    highest_incomplete = {"Line": 0, "Hexahedron": 3, "Pyramid": 2}
    return [make_cell(f"{folder}/{shape}-{order}{'-incomplete' * incomplete}.msh", shape, order, incomplete)
            for shape, (_, highest, _) in SHAPES.items() for order in range(1, highest + 1)
            for incomplete in (False, True)
            if not incomplete or 1 < order <= highest_incomplete.get(shape, highest)]


def two_squares(size):
    """Triangles beside quadrilaterals. Returns the surfaces, and the curves from left to right."""
    points = [geo.addPoint(x, y, 0, size) for y in (0, 1) for x in (0, 1, 2)]
    upright = [geo.addLine(points[i], points[i + 3]) for i in range(3)]
    surfaces = [geo.addPlaneSurface([geo.addCurveLoop([geo.addLine(points[i], points[i + 1]), upright[i + 1],
                geo.addLine(points[i + 4], points[i + 3]), -upright[i]])]) for i in (0, 1)]
    geo.mesh.setTransfiniteSurface(surfaces[1])
    geo.mesh.setRecombine(2, surfaces[1])
    return surfaces, upright


def group(dimension, entities, tag, name):
    model.setPhysicalName(dimension, model.addPhysicalGroup(dimension, entities, tag), name)


def plate(order, size=0.5, partitions=0):
    reset()
    surfaces, upright = two_squares(size)
    geo.synchronize()
    group(2, surfaces, 1, "tôle entière")
    group(2, surfaces[1:], 2, "right half")
    group(1, upright[:1], 1, "inlet")
    group(1, upright[2:], 2, "outlet")
    group(1, upright[1:2], 7, "interface")
    group(0, [1], 3, "origin")
    mesh.setPeriodic(1, upright[2:], upright[:1], [1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    mesh.generate(2)
    mesh.setOrder(order)
    if partitions:
        options(Mesh_PartitionCreateGhostCells=1, Mesh_PartitionOldStyleMsh2=1)
        mesh.partition(partitions)


def hybrid(order, incomplete=False):
    """A layer of prisms and hexahedra, under tetrahedra and pyramids."""
    reset()
    surfaces, _ = two_squares(3)
    for curve in range(1, 8):
        geo.mesh.setTransfiniteCurve(curve, 2)
    layer = geo.extrude([(2, s) for s in surfaces], 0, 0, 1, [1], recombine=True)
    geo.extrude([layer[0], layer[6]], 0, 0, 1)
    geo.synchronize()
    group(3, [tag for _, tag in model.getEntities(3)], 1, "solid")
    group(2, surfaces, 2, "floor")
    options(Mesh_SecondOrderIncomplete=incomplete)
    mesh.generate(3)
    mesh.setOrder(order)
    bend_nodes()


def make_meshes(folder):
    paths = []
    for order in range(1, 7):
        forms = FORMATS if order == 3 else ["4.1-binary"]
        hybrid(order)
        paths += [save(f"{folder}/hybrid-{order}-{form}.msh", form, True) for form in forms]
        plate(order)
        bend_nodes()
        paths += [save(f"{folder}/plate-{order}-{form}.msh", form, True) for form in forms]
    hybrid(2, incomplete=True)
    paths.append(save(f"{folder}/hybrid-incomplete.msh", fields=True))
    plate(2)
    options(Mesh_SaveParametric=1)
    paths += [save(f"{folder}/parametric-{form}.msh", form) for form in FORMATS]
    plate(2, partitions=3)
    return paths + [save(f"{folder}/partitioned-{form}.msh", form) for form in FORMATS]


def make_fixtures(folder):
    plate(2, size=3)
    paths = [save(f"{folder}/plate-{form}.msh", form, "schemes") for form in FORMATS]
    options(Mesh_SaveParametric=1)
    paths += [save(f"{folder}/parametric-{form}.msh", form) for form in FORMATS]
    plate(1, size=3, partitions=2)
    paths += [save(f"{folder}/partitioned-{form}.msh", form) for form in FORMATS]
    for shape in list(SHAPES)[1:]:
        paths.append(make_cell(f"{folder}/{shape}-5.msh", shape, 5, False, fields=False))
        order = 2 if shape == "Pyramid" else 3
        paths.append(make_cell(f"{folder}/{shape}-{order}-incomplete.msh", shape, order, True, fields=False))
    with open(f"{folder}/gmsh.json", "w") as file:
        json.dump({os.path.basename(path): describe(path) for path in paths}, file)
    return paths


def basis_at_samples(kind):
    shape = next(s for s in SHAPES if mesh.getElementProperties(kind)[0].startswith(s[:4]))
    dimension, _, centred = SHAPES[shape]
    local = SAMPLES * (np.arange(3) < dimension)
    for axis in centred:
        local[:, axis] = 2 * local[:, axis] - 1 + (local[:, 2] if shape == "Pyramid" else 0)
    return np.reshape(mesh.getBasisFunctions(kind, local.ravel(), "Lagrange")[1], (len(local), -1))


def describe(path):
    """Positions and fields at the samples of each element, by Gmsh's own shape functions; and the tags."""
    reset()
    gmsh.logger.start()
    gmsh.open(path)
    # Gmsh 4.8 reports missing face closures for high-order prisms; their functions are right all the same.
    errors = [line for line in gmsh.logger.get() if line.startswith("Error") and "FaceClosure" not in line]
    gmsh.logger.stop()
    if errors:
        sys.exit(f"{path}: {errors}")
    at = node_positions()
    cells = list({frozenset(cell[2]): cell for cell in elements()}.values())
    bases = {kind: basis_at_samples(kind) for kind in {cell[0] for cell in cells}}
    fields = []
    for view in gmsh.view.getTags():
        prefix = f"View[{gmsh.view.getIndex(view)}]."
        for step in range(int(gmsh.option.getNumber(prefix + "NbTimeStep"))):
            kind, places, values, time, components = gmsh.view.getModelData(view, step)
            data = {place: np.reshape(v, (-1, components)) for place, v in zip(places, values)}
            sample = {"NodeData": lambda k, tag, nodes: bases[k] @ np.vstack([data[n] for n in nodes]),
                      "ElementData": lambda k, tag, nodes: np.repeat(data[tag], len(SAMPLES), 0),
                      "ElementNodeData": lambda k, tag, nodes: bases[k] @ data[tag]}[kind]
            fields.append({"name": gmsh.option.getString(prefix + "Name"), "time": time, "kind": kind,
                           "values": [sample(*cell).tolist() for cell in cells]})
    groups = []
    for dimension, tag in model.getPhysicalGroups():
        owners = [e for e in model.getEntitiesForPhysicalGroup(dimension, tag) if model.getParent(dimension, e)[0] <= dimension]
        size = len({frozenset(nodes) for e in owners for _, tags, flat in zip(*mesh.getElements(dimension, e))
                    for nodes in flat.reshape(len(tags), -1)})
        if size:
            groups.append({"dimension": dimension, "tag": tag, "name": model.getPhysicalName(dimension, tag), "size": size})
    periodic = []
    for entity in model.getEntities():
        _, copies, originals, transform = mesh.getPeriodicNodes(*entity)
        if len(copies):
            pairs = [[at[a].tolist(), at[b].tolist()] for a, b in zip(copies, originals)]
            periodic.append({"transform": list(transform), "pairs": pairs})
    partitions = sorted({int(p) for entity in model.getEntities() for p in model.getPartitions(*entity)})
    return {"samples": SAMPLES.tolist(), "orders": sorted({mesh.getElementProperties(kind)[2] for kind in bases}),
            "positions": [(bases[kind] @ [at[n] for n in nodes]).tolist() for kind, _, nodes in cells],
            "fields": fields, "groups": groups, "periodic": periodic, "partitions": partitions}


if __name__ == "__main__":
    makers = {"cells": make_cells, "meshes": make_meshes, "fixtures": make_fixtures}
    if len(sys.argv) < 3 or sys.argv[1] not in [*makers, "describe"]:
        sys.exit(__doc__)
    gmsh.initialize()
    options(General_Terminal=0, General_AbortOnError=0)
    job, *arguments = sys.argv[1:]
    print(json.dumps(makers[job](*arguments) if job in makers else [describe(path) for path in arguments]))
