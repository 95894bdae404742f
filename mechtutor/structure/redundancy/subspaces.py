"""Rank, span and null space, all with one tolerance. A subspace is a matrix of unit columns."""

import numpy as np

#: Singular values below this are zero. Lengths are shares of the mechanism's size, so a feature
#: of less than a tenth of a micron in a metre is not seen.
TOLERANCE = 1e-7


def rank(matrix: np.ndarray) -> int:
    """The number of independent columns."""
    return int((np.linalg.svd(matrix, compute_uv=False) > TOLERANCE).sum()) if matrix.size else 0


def span(matrix: np.ndarray) -> np.ndarray:
    """An orthonormal basis of the columns."""
    u, singular, _ = np.linalg.svd(matrix, full_matrices=False)
    return u[:, singular > TOLERANCE]


def null(matrix: np.ndarray) -> np.ndarray:
    """An orthonormal basis of the solutions of ``matrix @ x = 0``."""
    _, singular, vt = np.linalg.svd(matrix, full_matrices=matrix.shape[0] < matrix.shape[1])
    return vt[(singular > TOLERANCE).sum() :].T


def beyond(basis: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """What is left of `vectors` when their part in the subspace `basis` is taken away."""
    return vectors - basis @ (basis.T @ vectors)


def holds(basis: np.ndarray, vectors: np.ndarray) -> bool:
    """Whether all the `vectors` lie in the subspace `basis`."""
    return bool(np.abs(beyond(basis, vectors)).max(initial=0) < 10 * TOLERANCE)
