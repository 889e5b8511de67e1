"""Writes seeded random sparse systems as JSON, each with what SciPy finds. usage: scipy-systems.py OUT COUNT [SEED]

Each is diag(rows) B diag(columns). The rank and the condition are those of B, so units play no part in the verdict.
"""
import json
import sys

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

random = np.random.default_rng(int(sys.argv[3]) if len(sys.argv) > 3 else 1)


def scattered(rows, columns, per_row):
    return sp.random(rows, columns, min(1, per_row / columns), random_state=random, data_rvs=random.standard_normal)


def signs(n):
    return random.choice([-1, 1], n) * random.uniform(0.5, 2, n)


def permutation(n):
    return sp.csr_matrix((signs(n), (np.arange(n), random.permutation(n))), (n, n))


def definite(n):
    b = scattered(n, n, 2)
    return b @ b.T + sp.eye(n) * 10 ** random.uniform(-6, 0)


def indefinite(n):
    b = scattered(n, n, 2) + permutation(n)
    return b + b.T


def saddle(n):
    m = n // 3
    b = scattered(m, n - m, 2) + sp.eye(m, n - m)
    return sp.bmat([[definite(n - m), b.T], [b, None]])


def unsymmetric(n):
    return scattered(n, n, 3) + permutation(n)


def scrambled(n):
    return permutation(n) @ (sp.diags([signs(n - 1), 4 * signs(n), signs(n - 1)], [-1, 0, 1]) + scattered(n, n, 0.3))


def skew(n):
    b = scattered(n, n, 2) + permutation(n)
    return b - b.T


def laplacian(n):
    b = abs(scattered(n, n, 2))
    return sp.diags(np.ravel((b + b.T).sum(1))) - b - b.T


def low_rank(n):
    m = n - random.integers(1, 4)
    b = scattered(n, m, 2) + sp.eye(n, m)
    return b @ sp.diags(signs(m)) @ b.T


def dependent_row(n):
    a = unsymmetric(n).tolil()
    i, j, k = random.choice(n, 3, replace=False)
    a[i] = 0.3 * a[j] - 1.7 * a[k]
    return a


def gaps(n):
    return scattered(n, n, 3)


systems = []
kinds = [definite, indefinite, saddle, unsymmetric, scrambled, skew, laplacian, low_rank, dependent_row, gaps]
for k in range(int(sys.argv[2])):
    kind, n = kinds[k % len(kinds)], int(10 ** random.uniform(0.8, 2.5))
    core = sp.csr_matrix(kind(n))
    values = np.linalg.svd(core.toarray(), compute_uv=False)
    decades = random.choice([0, 3, 12])
    rows = 10 ** random.uniform(-decades, decades, n)
    columns = rows if abs(core - core.T).max() < 1e-14 and random.random() < 0.7 else 10 ** random.uniform(-decades, decades, n)
    a, b = sp.csr_matrix(sp.diags(rows) @ core @ sp.diags(columns)), random.standard_normal(n)
    system = dict(name=f"{kind.__name__} {k}: {n} rows, units 1e±{decades}", condition=values[0] / max(values[-1], 1e-300))
    if system["condition"] < 1e10:
        system["solution"] = list(splu(core.tocsc()).solve(b))
    elif system["condition"] < 1e15:
        continue
    csr = dict(offsets=a.indptr.tolist(), columns=a.indices.tolist(), values=list(a.data))
    systems.append(dict(system, csr=csr, b=list(rows * b), units=list(columns)))
with open(sys.argv[1], "w") as out:
    json.dump(systems, out)
