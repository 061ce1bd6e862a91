"""Compiled steps beneath the algorithms. Populations are (N, D); index arrays pick rows."""
