"""Figures, at the width of a printed page."""
