"""All the roots of 2n bilinear equations xᵀ·B·y = 0, by elimination to an eigenvalue problem.

Here x and y have n + 1 entries each, and only their ratios matter. By Bézout's theorem there are
N = C(2n, n) roots, counted with multiplicity, unless there are infinitely many: 2 for a dyad and
6 for a group of four links.

Multiply every equation by every monomial of degree n − 1 in x, and treat each product
(monomial of degree n in x)·y_j as an unknown of its own. The equations become linear, with a null
space of N dimensions, which the N roots span. Write Z_j for the rows of a basis of it that belong
to y_j. Each root is then a vector v with Z_j·v = y_j·(the monomials of x), whatever j is. So v is
an eigenvector of any two combinations of the Z_j, and one eigenvalue problem of order N gives all
N roots. No starting guess is involved.
"""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np


def bilinear_roots(forms: np.ndarray, mix: np.ndarray) -> tuple[np.ndarray, np.ndarray, bool]:
    """Solve ``x @ forms[k] @ y == 0`` for every k. `mix` is any two general rows of n + 1 numbers.

    Return the N vectors x, the N vectors y, and whether every pair does solve the equations.
    """
    from scipy.linalg import eig

    n = forms.shape[1] - 1
    raised = _raised_monomials(n)
    count = raised.max() + 1
    products = np.zeros((2 * n, len(raised), count, n + 1), complex)
    for row, columns in enumerate(raised):
        products[:, row, columns] = forms
    linear = products.reshape(-1, count * (n + 1))
    basis = np.linalg.qr(linear.conj().T, mode="complete").Q[:, -count:]
    blocks = basis.reshape(count, n + 1, count).transpose(1, 0, 2)
    with np.errstate(all="ignore"):
        vectors = np.nan_to_num(eig(*np.tensordot(mix, blocks, 1))[1])
    # For each root this is the outer product of y and the monomials, so any column of it is y.
    outer = (blocks @ vectors).transpose(2, 1, 0)
    y = outer[np.arange(count), np.linalg.norm(outer, axis=2).argmax(axis=1)]
    y /= np.maximum(np.linalg.norm(y, axis=1, keepdims=True), 1e-300)
    _, singular, vh = np.linalg.svd(np.einsum("kij,rj->rki", forms, y))
    solved = (singular[:, -1] < 1e-6).all() and (np.abs(y).max(axis=1) > 0).all()
    return vh[:, -1].conj(), y, bool(solved)


@cache
def _raised_monomials(n: int) -> np.ndarray:
    """For each monomial of degree n − 1 and each x_i, the number of their product."""
    variables = range(n + 1)
    number = {powers: i for i, powers in enumerate(combinations_with_replacement(variables, n))}
    return np.array(
        [
            [number[tuple(sorted((*powers, i)))] for i in variables]
            for powers in combinations_with_replacement(variables, n - 1)
        ]
    )
