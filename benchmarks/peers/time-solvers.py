#!/usr/bin/python3
"""Times other solvers on matrices that Curved wrote, and prints JSON.

usage: time-solvers.py direct FOLDER | eigenvalues FOLDER COUNT
A matrix NAME is the raw arrays NAME.offsets, NAME.columns and NAME.values.
Debian: python3-scipy python3-petsc4py python3-slepc4py
"""
import json
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

folder = Path(sys.argv[2])


def read(name):
    parts = [("values", np.float64), ("columns", np.int32), ("offsets", np.int32)]
    return scipy.sparse.csr_matrix(tuple(np.fromfile(folder / f"{name}.{part}", kind) for part, kind in parts))


def to_petsc(matrix):
    from petsc4py import PETSc

    return PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))


def direct():
    from petsc4py import PETSc

    matrix, b = read("matrix"), np.fromfile(folder / "load")
    by_columns, in_petsc = matrix.tocsc(), to_petsc(matrix)

    def umfpack():
        pc = PETSc.PC().create()
        pc.setOperators(in_petsc), pc.setType("lu"), pc.setFactorSolverType("umfpack")
        x = in_petsc.createVecRight()
        pc.apply(PETSc.Vec().createWithArray(b), x)
        return x.array.copy()

    solvers = {"SuperLU": lambda: splu(by_columns).solve(b), "UMFPACK": umfpack}
    for name, solver in solvers.items():
        start = time.perf_counter()
        x = solver()
        seconds = time.perf_counter() - start
        yield dict(name=name, seconds=seconds, residual=np.linalg.norm(b - matrix @ x) / np.linalg.norm(b))


def eigenvalues():
    from slepc4py import SLEPc

    stiffness, mass, count = to_petsc(read("stiffness")), to_petsc(read("mass")), int(sys.argv[3])
    for matrix in stiffness, mass:
        matrix.setOption(matrix.Option.SPD, True)
    start = time.perf_counter()
    eps = SLEPc.EPS().create()
    eps.setOperators(stiffness, mass), eps.setProblemType(eps.ProblemType.GHEP)
    eps.setDimensions(count), eps.setTolerances(1e-8)
    eps.setTarget(-1), eps.setWhichEigenpairs(eps.Which.TARGET_MAGNITUDE)
    eps.getST().setType("sinvert")
    pc = eps.getST().getKSP().getPC()
    pc.setType("cholesky"), pc.setFactorSolverType("cholmod")
    eps.solve()
    values = sorted(eps.getEigenvalue(i).real for i in range(eps.getConverged()))[:count]
    yield dict(seconds=time.perf_counter() - start, values=values)


print(json.dumps(list({"direct": direct, "eigenvalues": eigenvalues}[sys.argv[1]]())))
