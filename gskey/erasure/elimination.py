"""Gaussian elimination over a finite field, reduced to the question that secrecy asks."""

import galois
import numpy as np

from gskey.inputs import Booleans


def pivot_rows(matrix: galois.FieldArray) -> Booleans:
    """Which rows are independent of the rows above them. Their number is the rank.

    One pass gives the rank of every leading set of rows, at a third of the work of a row reduction.
    """
    work = matrix.copy()
    plain = work.view(np.ndarray)
    pivots = np.zeros(len(work), dtype=np.bool_)
    rank = 0
    for row in range(len(work)):
        if rank == work.shape[1]:
            break
        columns = np.flatnonzero(plain[row, rank:])
        if not columns.size:
            continue
        column = rank + columns[0]
        plain[row:, [rank, column]] = plain[row:, [column, rank]]
        factors = work[row + 1 :, rank, None] * np.reciprocal(work[row, rank])
        work[row + 1 :, rank + 1 :] -= factors * work[row, rank + 1 :]
        pivots[row] = True
        rank += 1
    return pivots
