"""Loops over periods. Each runs the length of its first argument, and is simple enough for vector instructions."""

import math

from ...core.arrays import Floats
from ...core.compiled import in_order, lean


@lean
def fill(target: Floats, value: float) -> None:
    for t in range(len(target)):
        target[t] = value


@lean
def copy(target: Floats, source: Floats) -> None:
    for t in range(len(target)):
        target[t] = source[t]


@lean
def add(target: Floats, factor: float, source: Floats) -> None:
    for t in range(len(target)):
        target[t] += factor * source[t]


@lean
def multiply(target: Floats, first: Floats, second: Floats) -> None:
    for t in range(len(target)):
        target[t] = first[t] * second[t]


@lean
def add_product(target: Floats, factor: float, first: Floats, second: Floats) -> None:
    for t in range(len(target)):
        target[t] += factor * first[t] * second[t]


@lean
def dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for t in range(len(first)):
        total += first[t] * second[t]
    return total


@lean
def add_both_ways(hessian: Floats, j: int, k: int, value: float) -> None:
    """For a term of the form a b' + b a', which counts twice on the diagonal."""
    hessian[j, k] += value
    hessian[k, j] += value


@in_order
def sum_of_logs(values: Floats) -> float:
    """Through their product, which is emptied into the sum before sixteen more values could overflow it here."""
    total, product, blocks = 0.0, 1.0, len(values) // 16
    for t in range(16 * blocks, len(values)):
        product *= values[t]
    for block in range(blocks):
        if not 1e-30 < product < 1e30:
            total, product = total + math.log(product), 1.0
        part = 1.0
        for t in range(16 * block, 16 * block + 16, 4):
            part *= (values[t] * values[t + 1]) * (values[t + 2] * values[t + 3])
        product *= part
    return total + math.log(product)


@in_order
def carry(values: Floats, betas: Floats) -> None:
    """values[t] += the sum of betas[j] * values[t - 1 - j], in turn."""
    if len(betas) != 1:
        for t in range(1, len(values)):
            for j in range(min(len(betas), t)):
                values[t] += betas[j] * values[t - 1 - j]
        return
    # Taking four a step, only one in four must wait for the one before.
    beta, blocks, last = betas[0], len(values) // 4, 0.0
    square = beta * beta
    for block in range(blocks):
        t = 4 * block
        first = values[t]
        second = values[t + 1] + beta * first
        third = values[t + 2] + beta * second
        fourth = values[t + 3] + beta * third
        values[t] = first + beta * last
        values[t + 1] = second + square * last
        values[t + 2] = third + square * beta * last
        last = values[t + 3] = fourth + square * square * last
    for t in range(4 * blocks, len(values)):
        last = values[t] = values[t] + beta * last


@in_order
def carry_four(a: Floats, b: Floats, c: Floats, d: Floats, beta: float) -> None:
    """Does what `carry` does with one beta, to four rows at once."""
    last_a = last_b = last_c = last_d = 0.0
    for t in range(len(a)):
        last_a, last_b = a[t] + beta * last_a, b[t] + beta * last_b
        last_c, last_d = c[t] + beta * last_c, d[t] + beta * last_d
        a[t], b[t], c[t], d[t] = last_a, last_b, last_c, last_d
