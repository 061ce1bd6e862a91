"""Constrained engineering design problems."""
