"""Holds a rule set to account before any case: its examples, their coverage, mutants, warnings, the book."""

from .own_rules import programs

__all__ = ["programs"]
