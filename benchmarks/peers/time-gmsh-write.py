#!/usr/bin/python3
"""Times Gmsh as it writes a mesh again, as ASCII and as binary 4.1; prints JSON, best of three.

usage: time-gmsh-write.py FILE.msh
"""
import json
import sys
import tempfile
import timeit

import gmsh

if len(sys.argv) != 2:
    sys.exit(__doc__)
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.open(sys.argv[1])
seconds = {}
with tempfile.TemporaryDirectory() as folder:
    for binary, encoding in enumerate(("ascii", "binary")):
        gmsh.option.setNumber("Mesh.Binary", binary)
        seconds[encoding] = min(timeit.repeat(lambda: gmsh.write(folder + "/out.msh"), number=1, repeat=3))
print(json.dumps(seconds))
