"""Users' own algorithms and functions."""
