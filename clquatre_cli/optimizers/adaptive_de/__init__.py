"""Variants of differential evolution that learn their own F and Cr."""
