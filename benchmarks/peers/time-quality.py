#!/usr/bin/python3
"""Runs Gmsh's AnalyseMeshQuality plugin on meshes; prints JSON, with the best of three times.

usage: time-quality.py FILE.msh...

For each file: the seconds, and minJ/maxJ of each element of the highest dimension, in the order of their tags.
"""
import json
import sys
import time

import gmsh

PLUGIN = "AnalyseMeshQuality"


def run(create_view):
    options = {"JacobianDeterminant": 1, "Recompute": 1, "DimensionOfElements": -1, "CreateView": create_view}
    for name, value in options.items():
        gmsh.plugin.setNumber(PLUGIN, name, value)
    start = time.perf_counter()
    gmsh.plugin.run(PLUGIN)
    return time.perf_counter() - start


def analyse(path):
    gmsh.clear()
    gmsh.open(path)
    seconds = min(run(0) for _ in range(3))
    run(1)
    _, tags, values, _, _ = gmsh.view.getHomogeneousModelData(gmsh.view.getTags()[-1], 0)
    return {"seconds": seconds, "ratios": values[tags.argsort()].tolist()}


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
print("\n" + json.dumps([analyse(path) for path in sys.argv[1:]]))
