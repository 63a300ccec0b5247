"""Evaluates a program over columns, and records which rule decided each value.

`evaluation` goes forward, lazily, from a case to its figures. `tracing` goes back from any cells to all
that they read, which is how `faults`, `usage` and every explanation are found. `running` does a whole case.
"""
