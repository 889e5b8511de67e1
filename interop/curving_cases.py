"""Linear meshes as Gmsh's users make them. Each builds its model, with the groups "wall" (to be curved) and "domain"."""
from dataclasses import dataclass
from itertools import product
from typing import Callable, Optional

import gmsh
import numpy as np
from scipy.spatial import cKDTree

model, occ, geo, mesh, option = gmsh.model, gmsh.model.occ, gmsh.model.geo, gmsh.model.mesh, gmsh.option.setNumber


@dataclass
class Case:
    build: Callable[[], None]
    distance: Callable  # of the points x, y, z from the true wall
    quality: float  # the least min det J / max det J to reach
    flags: Optional[list] = None  # for `curved curve`; None: the surface is a fine mesh of the model
    facets: float = 1e-9  # how far that surface is from the true one
    fine: Optional[float] = None  # the size of its facets; None: by the curvature
    layered: bool = False  # the cells on the wall must keep their thickness
    sharp: bool = False  # all faces of the model meet at an angle


def group(dim, tags, name):
    model.setPhysicalName(dim, model.addPhysicalGroup(dim, tags), name)


def layered_plane(wall, first, thickness, quads, fan=(), loops=None):
    """The square [-4, 4]^2 around the closed curves `wall`, with a boundary layer on them."""
    corners = [occ.addPoint(x, y, 0, 1.5) for x, y in [(-4, -4), (4, -4), (4, 4), (-4, 4)]]
    far = [occ.addLine(corners[i], corners[(i + 1) % 4]) for i in range(4)]
    face = occ.addPlaneSurface([occ.addCurveLoop(far), *map(occ.addCurveLoop, loops or [wall])])
    occ.synchronize()
    field = mesh.field.add("BoundaryLayer")
    mesh.field.setNumbers(field, "CurvesList", wall)
    if fan:
        mesh.field.setNumbers(field, "FanPointsList", fan)
    for key, value in dict(Size=first, Ratio=1.5, Thickness=thickness, Quads=int(quads)).items():
        mesh.field.setNumber(field, key, value)
    mesh.field.setAsBoundaryLayer(field)
    group(1, wall, "wall"), group(1, far, "far"), group(2, [face], "domain")


def solid(size, is_wall=lambda tag: True, least=0):
    occ.synchronize()
    faces = [tag for _, tag in model.getEntities(2)]
    group(2, [f for f in faces if is_wall(f)], "wall"), group(3, [tag for _, tag in model.getEntities(3)], "domain")
    if not all(map(is_wall, faces)):
        group(2, [f for f in faces if not is_wall(f)], "far")
    option("Mesh.MeshSizeMin", least), option("Mesh.MeshSizeMax", size)
    mesh.generate(3)


def prism_layers(size, heights, normal):
    """Meshes the model's one face, and extrudes it. The outer face is no wall, so it stays flat."""
    occ.synchronize()
    option("Mesh.MeshSizeMin", size), option("Mesh.MeshSizeMax", size)
    mesh.generate(2)
    tags, x, _ = mesh.getNodes()
    x, n = x.reshape(-1, 3), int(tags.max())
    triangles = mesh.getElementsByType(2)[1].reshape(-1, 3)
    far = model.addDiscreteEntity(2)
    volume = model.addDiscreteEntity(3, -1, [1, far])
    for k, height in enumerate(heights, 1):
        mesh.addNodes(*((2, far) if k == len(heights) else (3, volume)), tags + k * n, (x + height * normal(x)).ravel())
    mesh.addElementsByType(far, 2, [], (triangles + len(heights) * n).ravel())
    prisms = [np.c_[triangles + k * n, triangles + (k + 1) * n] for k in range(len(heights))]
    mesh.addElementsByType(volume, 6, [], np.ravel(prisms))
    group(2, [1], "wall"), group(2, [far], "far"), group(3, [volume], "domain")


def cylinder(quads):
    """Radius 0.5, 16 wall edges, a first layer of 2e-4: the aspect ratio is 1000."""
    centre = occ.addPoint(0, 0, 0)
    points = [occ.addPoint(x, y, 0, 0.2) for x, y in [(0.5, 0), (0, 0.5), (-0.5, 0), (0, -0.5)]]
    wall = [occ.addCircleArc(points[i], centre, points[(i + 1) % 4]) for i in range(4)]
    layered_plane(wall, 2e-4, 0.2, quads)
    for curve in wall:
        mesh.setTransfiniteCurve(curve, 5)
    mesh.generate(2)


def naca_thickness(x):
    return 0.6 * (0.2969 * np.sqrt(x) - 0.1260 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)


def aerofoil():
    """NACA 0012 with a sharp trailing edge, 40 wall edges, a first layer of 5e-5."""
    xs = (1 - np.cos(np.linspace(0, np.pi, 120)))[1:-1] / 2
    nose, tail = occ.addPoint(0, 0, 0, 0.02), occ.addPoint(1, 0, 0, 0.05)
    upper, lower = ([occ.addPoint(x, s * naca_thickness(x), 0) for x in xs] for s in (1, -1))
    wall = [occ.addSpline([nose, *upper, tail]), occ.addSpline([nose, *lower, tail])]
    layered_plane(wall, 5e-5, 0.03, True, [tail])
    for curve in wall:
        mesh.setTransfiniteCurve(curve, 21, "Progression", 1.1)
    mesh.generate(2)


def aerofoil_distance(x, y, z):
    s = np.linspace(0, 1, 400000) ** 2
    return cKDTree(np.c_[s, naca_thickness(s)]).query(np.c_[x, abs(y)])[0]


def sphere_box():
    occ.cut([(3, occ.addBox(-1.3, -1.3, -1.3, 2.6, 2.6, 2.6))], [(3, occ.addSphere(0, 0, 0, 1))])
    solid(0.8, lambda tag: model.getType(2, tag) == "Sphere", 0.8)


def sphere_prisms():
    occ.remove([(3, occ.addSphere(0, 0, 0, 1))])
    prism_layers(0.6, 1e-3 * (2.0 ** np.arange(1, 11) - 1), lambda x: x)


def can():
    occ.addCylinder(0, 0, 0, 0, 0, 2, 1)
    solid(0.8, least=0.8)


def tee():
    """The inside of a pipe junction."""
    occ.fuse([(3, occ.addCylinder(-2, 0, 0, 4, 0, 0, 1))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 2, 0.6))])
    solid(0.6)


def bracket():
    """An L of thickness 8, with a fillet and three holes."""
    body, _ = occ.fuse([(3, occ.addBox(0, 0, 0, 60, 40, 8))], [(3, occ.addBox(0, 0, 0, 8, 40, 50))])
    occ.synchronize()
    body = occ.fillet([body[0][1]], [tag for _, tag in model.getEntitiesInBoundingBox(7.9, -1, 7.9, 8.1, 41, 8.1, 1)], [6])
    holes = [occ.addCylinder(42, y, -1, 0, 0, 10, 4) for y in (10, 30)] + [occ.addCylinder(-1, 20, 33, 10, 0, 0, 10)]
    occ.cut(body, [(3, hole) for hole in holes])
    solid(9)


def bracket_distance(x, y, z):
    inner = np.where((x < 14) & (z < 14), 6 - np.hypot(x - 14, z - 14), np.minimum(x - 8, z - 8))
    holes = [4 - np.hypot(x - 42, abs(y - 20) - 10), 10 - np.hypot(y - 20, z - 33)]
    return np.max([inner, -x, -y, -z, x - 60, y - 40, z - 50, *holes], axis=0)


def wing_section(chord, degrees, x, y):
    """The two sides of a cambered aerofoil, as points from nose to tail."""
    s = (1 - np.cos(np.linspace(0, np.pi, 20001))) / 2
    turn = np.exp(-1j * np.radians(degrees))
    return [(s + 1j * (0.24 * s * (1 - s) + side * naca_thickness(s))) * chord * turn + x + 1j * y for side in (1, -1)]


WINGS = [wing_section(1, 4, 0, 0), wing_section(0.35, 28, 1.0, -0.11)]


def flap():
    """A cambered aerofoil and its flap, whose lower sides are concave. The layers are triangles."""
    loops, tails = [], []
    for sides in WINGS:
        nose, tail = (occ.addPoint(z.real, z.imag, 0, 0.02) for z in sides[0][[0, -1]])
        loops.append([occ.addSpline([nose, *(occ.addPoint(z.real, z.imag, 0) for z in side[100:-1:100]), tail]) for side in sides])
        tails.append(tail)
    layered_plane(sum(loops, []), 2e-5, 0.008, False, tails, loops)
    for curve in sum(loops, []):
        mesh.setTransfiniteCurve(curve, 15, "Progression", 1.15)
    mesh.generate(2)


def flap_distance(x, y, z):
    points = np.concatenate([np.interp(np.linspace(0, 20000, 400000), np.arange(20001), side) for sides in WINGS for side in sides])
    return cKDTree(np.c_[points.real, points.imag]).query(np.c_[x, y])[0]


def o_grid(recombine):
    """A pipe of radius 1 with thin layers on its concave wall, which run into its flat ends."""
    centre = occ.addPoint(0, 0, 0)
    inner, outer = ([occ.addPoint(r * x, r * y, 0) for x, y in [(1, 0), (0, 1), (-1, 0), (0, -1)]] for r in (0.5, 1))
    arcs = [occ.addCircleArc(outer[i], centre, outer[(i + 1) % 4]) for i in range(4)]
    sides = [occ.addLine(inner[i], inner[(i + 1) % 4]) for i in range(4)]
    spokes = [occ.addLine(outer[i], inner[i]) for i in range(4)]
    loops = [sides] + [[arcs[i], spokes[(i + 1) % 4], -sides[i], -spokes[i]] for i in range(4)]
    faces = [occ.addPlaneSurface([occ.addCurveLoop(loop)]) for loop in loops]
    occ.extrude([(2, face) for face in faces], 0, 0, 1, [2], recombine=recombine)
    occ.synchronize()
    for curve in arcs + sides:
        mesh.setTransfiniteCurve(curve, 4)
    for curve in spokes:
        mesh.setTransfiniteCurve(curve, 11, "Progression", 2)
    for face in faces:
        mesh.setTransfiniteSurface(face)
        if recombine:
            mesh.setRecombine(2, face)
    group(2, [tag for _, tag in model.getEntities(2) if model.getType(2, tag) != "Plane"], "wall")
    group(3, [tag for _, tag in model.getEntities(3)], "domain")
    mesh.generate(3)


def cubed_sphere(quads, depth):
    """Layers on a unit sphere, in volumes of their own, under tetrahedra. Hexahedral ones end in pyramids."""
    centre = geo.addPoint(0, 0, 0)
    corners = {c: geo.addPoint(*(np.array(c) / np.sqrt(3)), 0.6) for c in product((-1, 1), repeat=3)}
    arcs = {}

    def arc(a, b):
        if (b, a) not in arcs:
            arcs[a, b] = geo.addCircleArc(corners[a], centre, corners[b])
            geo.mesh.setTransfiniteCurve(arcs[a, b], 4)
        return arcs.get((a, b)) or -arcs[b, a]

    faces = []
    for axis, side in product(range(3), (-1, 1)):
        ring = [tuple(np.roll((side, u, v), axis)) for u, v in [(-1, -1), (1, -1), (1, 1), (-1, 1)]][::side]
        faces.append(geo.addSurfaceFilling([geo.addCurveLoop([arc(ring[i], ring[(i + 1) % 4]) for i in range(4)])], sphereCenterTag=centre))
        if quads:
            geo.mesh.setTransfiniteSurface(faces[-1]), geo.mesh.setRecombine(2, faces[-1])
    geo.synchronize()
    mesh.generate(2)
    tags, x, _ = mesh.getNodes()
    x, n = x.reshape(-1, 3), int(tags.max())
    kind, width = (3, 4) if quads else (2, 3)
    cells = mesh.getElementsByType(kind)[1].reshape(-1, width)
    heights = depth * (2.0 ** np.arange(1, 7) - 1) / 63
    top, far = model.addDiscreteEntity(2), model.addDiscreteEntity(2)
    used = np.isin(tags, cells)
    for k, height in enumerate([*heights, 1.5], 1):
        mesh.addNodes(2, top if height < 1.5 else far, (tags + k * n)[used], (x * (1 + height))[used].ravel())
    mesh.addElementsByType(top, kind, [], (cells + len(heights) * n).ravel())
    shell = cells + (len(heights) + 1) * n
    mesh.addElementsByType(far, 2, [], (np.c_[shell[:, :3], shell[:, [0, 2, 3]]] if quads else shell).ravel())
    outside = geo.addVolume([geo.addSurfaceLoop([far]), geo.addSurfaceLoop([top])])
    geo.synchronize()
    option("Mesh.MeshOnlyEmpty", 1), option("Mesh.Renumber", 0)
    mesh.generate(3)
    layers = model.addDiscreteEntity(3)
    stack = [np.c_[cells + k * n, cells + (k + 1) * n] for k in range(len(heights))]
    nodes = np.arange(1, (len(heights) + 1) * n + 1)
    missing = ~np.isin(nodes, mesh.getNodes()[0]) & np.isin(nodes, stack)
    places = np.zeros((len(heights) + 1, n, 3))
    places[:, tags.astype(int) - 1] = [x * (1 + height) for height in [0, *heights]]
    mesh.addNodes(3, layers, nodes[missing], places.reshape(-1, 3)[missing].ravel())
    mesh.addElementsByType(layers, 5 if quads else 6, [], np.ravel(stack))
    group(2, faces, "wall"), group(2, [far], "far"), group(3, [outside, layers], "domain")


def sector():
    """A third of the space between a hub and a casing, periodic by a rotation and along the axis."""
    occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 1.2, 1.45, angle=2 * np.pi / 3))], [(3, occ.addCylinder(0, 0, -1, 0, 0, 3, 1))])
    occ.synchronize()
    planes = [tag for _, tag in model.getEntities(2) if model.getType(2, tag) == "Plane"]
    centres = {tag: occ.getCenterOfMass(2, tag) for tag in planes}
    [bottom, *sides, top] = sorted(planes, key=lambda tag: (round(centres[tag][2], 6), centres[tag][1]))
    c, s = np.cos(2 * np.pi / 3), np.sin(2 * np.pi / 3)
    mesh.setPeriodic(2, [sides[1]], [sides[0]], [c, -s, 0, 0, s, c, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    mesh.setPeriodic(2, [top], [bottom], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1.2, 0, 0, 0, 1])
    option("Mesh.MinimumCirclePoints", 4)
    solid(1.4, lambda tag: tag not in planes, 1.4)


def inclusion():
    """Two materials: a ball that nearly touches the sides of its box."""
    occ.fragment([(3, occ.addBox(-1.15, -1.15, -1.15, 2.3, 2.3, 2.3))], [(3, occ.addSphere(0, 0, 0, 1))])
    solid(0.8, lambda tag: model.getType(2, tag) == "Sphere", 0.8)
    group(3, [model.getEntities(3)[0][1]], "ball")


def rounded_box():
    """All edges are fillets, so all faces are tangent."""
    box = occ.addBox(-1, -1, -1, 2, 2, 2)
    occ.synchronize()
    occ.fillet([box], [tag for _, tag in model.getEntities(1)], [0.3])
    solid(0.7)


def rounded_distance(*x):
    q = np.abs(x) - 0.7
    return np.linalg.norm(np.maximum(q, 0), axis=0) + np.minimum(q.max(0), 0) - 0.3


def nozzle():
    """A thin tube that runs into a cone at 14 degrees."""
    outer, _ = occ.fuse([(3, occ.addCylinder(0, 0, 0, 0, 0, 1, 1))], [(3, occ.addCone(0, 0, 1, 0, 0, 1.2, 1, 0.7))])
    inner, _ = occ.fuse([(3, occ.addCylinder(0, 0, 0, 0, 0, 1, 0.94))], [(3, occ.addCone(0, 0, 1, 0, 0, 1.2, 0.94, 0.64))])
    occ.cut(outer, inner)
    solid(0.55, least=0.55)


def nozzle_distance(x, y, z):
    r = np.hypot(x, y) + np.maximum(z - 1, 0) / 4
    return np.max([r - 1, 0.94 - r, -z, z - 2.2], axis=0)


def shell(size=0.5):
    """A surface in space: a coarse torus."""
    occ.remove([(3, occ.addTorus(0, 0, 0, 1, 0.3))])
    occ.synchronize()
    group(2, [1], "wall")
    option("Mesh.MeshSizeMin", size), option("Mesh.MeshSizeMax", size)
    mesh.generate(2)


def torus_distance(x, y, z):
    return np.hypot(np.hypot(x, y) - 1, z) - 0.3


def cone():
    """One tetrahedron fills the tip."""
    occ.addCone(0, 0, 0, 0, 0, 2, 1, 0)
    occ.synchronize()
    group(3, [1], "domain"), group(2, [tag for _, tag in model.getEntities(2)], "wall")
    option("Mesh.MeshSizeMin", 0.3), option("Mesh.MeshSizeMax", 0.6)
    mesh.generate(3)


def cone_distance(x, y, z):
    return np.maximum((np.hypot(x, y) - 1 + z / 2) / np.hypot(1, 0.5), -z)


def sphere(radius):
    return dict(distance=lambda x, y, z: np.sqrt(x * x + y * y + z * z) - radius, flags=["--sphere", radius])


def can_distance(x, y, z):
    return np.maximum(np.hypot(x, y) - 1, abs(z - 1) - 1)


def tee_distance(x, y, z):
    return np.minimum(np.maximum(np.hypot(y, z) - 1, abs(x) - 2), np.maximum(np.hypot(x, y) - 0.6, abs(z - 1) - 1))


TEE = "min(max(y^2+z^2-1, abs(x)-2), max(x^2+y^2-0.36, abs(z-1)-1))"
ROUNDED = "hypot(max(abs(x)-0.7, 0), max(abs(y)-0.7, 0), max(abs(z)-0.7, 0)) - 0.3"
TUBE = dict(distance=lambda x, y, z: np.hypot(x, y) - 1, flags=["--level-set", "x^2+y^2-1"])

CASES = {
    "cylinder-quads": Case(lambda: cylinder(True), quality=0.5, layered=True, **sphere(0.5)),
    "cylinder-triangles": Case(lambda: cylinder(False), quality=0.3, layered=True, **sphere(0.5)),
    "aerofoil": Case(aerofoil, aerofoil_distance, 0.1, facets=2e-5, layered=True),
    "sphere-prisms": Case(sphere_prisms, quality=0.25, layered=True, **sphere(1)),
    "sphere-box": Case(sphere_box, quality=0.2, **sphere(1)),
    "can": Case(can, can_distance, 0.2, facets=1.5e-3, sharp=True),
    "tee": Case(tee, tee_distance, 0.2, facets=1.5e-3, sharp=True),
    "bracket": Case(bracket, bracket_distance, 0.06, facets=1.5e-2),
    "can-formula": Case(can, can_distance, 0.2, ["--level-set", "max(x^2+y^2-1, abs(z-1)-1)"], sharp=True),
    "tee-formula": Case(tee, tee_distance, 0.2, ["--level-set", TEE], sharp=True),
    "flap": Case(flap, flap_distance, 0.1, facets=2e-5, layered=True),
    "pipe-hexahedra": Case(lambda: o_grid(True), quality=0.2, layered=True, **TUBE),
    "pipe-tetrahedra": Case(lambda: o_grid(False), quality=0.2, layered=True, **TUBE),
    "prisms-tetrahedra": Case(lambda: cubed_sphere(False, 0.02), quality=0.2, layered=True, **sphere(1)),
    "hexahedra-pyramids": Case(lambda: cubed_sphere(True, 0.25), quality=0.2, layered=True, **sphere(1)),
    "sector": Case(sector, lambda x, y, z: abs(np.hypot(x, y) - 1.225) - 0.225, 0.2, ["--level-set", "abs(hypot(x,y)-1.225)-0.225"]),
    "inclusion": Case(inclusion, quality=0.15, **sphere(1)),
    "rounded-box": Case(rounded_box, rounded_distance, 0.1, facets=1e-3),
    "rounded-formula": Case(rounded_box, rounded_distance, 0.1, ["--level-set", ROUNDED]),
    "nozzle": Case(nozzle, nozzle_distance, 0.1, facets=1.5e-3, sharp=True),
    "shell": Case(shell, torus_distance, 0.15, ["--torus", "1,0.3"]),
    "coarse-shell": Case(lambda: shell(0.8), torus_distance, 0.15, ["--torus", "1,0.3"]),
    # Three facets make the tip, and cut 0.0247 under the cone.
    "cone": Case(cone, cone_distance, 0.2, facets=2.5e-2, fine=0.08),
}
