"""Compiling with Numba, and random numbers for compiled code."""
