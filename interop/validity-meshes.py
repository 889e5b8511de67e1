"""Meshes a solid with flat tetrahedra. usage: validity-meshes.py ball|capsule|lens|cap FILE.msh"""
import math
import sys

import gmsh

shape, path = sys.argv[1:]
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
occ = gmsh.model.occ
if shape == "ball":
    occ.addSphere(0, 0, 0, 1)
elif shape == "capsule":
    occ.fuse([(3, occ.addSphere(0, 0, 0, 1, angle1=0, angle2=math.pi / 2))], [(3, occ.addCylinder(0, 0, -1, 0, 0, 1, 1))])
else:
    other = occ.addSphere(0, 0, 1.8, 2) if shape == "lens" else occ.addBox(-2, -2, 0, 4, 4, 1)
    occ.intersect([(3, occ.addSphere(0, 0, -1.8, 2))], [(3, other)])
occ.synchronize()

above, below = ("dome", "wall") if shape == "capsule" else ("top", "bottom")
for _, tag in gmsh.model.getEntities(2):
    if gmsh.model.getType(2, tag) != "Plane":
        group = gmsh.model.addPhysicalGroup(2, [tag])
        gmsh.model.setPhysicalName(2, group, above if occ.getCenterOfMass(2, tag)[2] > 0 else below)
gmsh.model.addPhysicalGroup(3, [tag for _, tag in gmsh.model.getEntities(3)])
for bound in ("Min", "Max"):
    gmsh.option.setNumber(f"Mesh.MeshSize{bound}", 0.45 if shape in ("ball", "capsule") else 0.2)
gmsh.model.mesh.generate(3)
gmsh.write(path)
