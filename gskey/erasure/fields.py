"""Finite fields by their order, made without the second or so that galois spends on each."""

from functools import cache

import galois

from gskey.erasure.blocks import field_size


def finite_field(field_order: int) -> type[galois.FieldArray]:
    """The same class as ``galois.GF(field_order)``.

    >>> finite_field(9).name
    'GF(3^2)'
    """
    return _field(field_size("field_order", field_order))


@cache
def _field(order: int) -> type[galois.FieldArray]:
    # galois evaluates one polynomial as it builds a field, and would compile a kernel to do so.
    (prime,), _ = galois.factors(order)
    for mode in ("python-calculate", "auto"):
        galois.GF(prime, compile=mode)
        field = galois.GF(order, compile=mode)
    return field
