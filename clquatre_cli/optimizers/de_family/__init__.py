"""Differential evolution, and the variants that the CL-QUATRE paper compares with."""
