"""Evaluates a program over a case, and records which rule decided each value.

1. `columns`: arithmetic on arrays of rows by years.
2. `evaluator`: forward, lazily, from a case to its figures.
3. `trace`: back from any cells to all that they read.
4. `runs`: a whole case or example, with its checks, warnings and linked cases.
"""
