"""Iterated local search, which shortens a decoded plan. Start reading at `refine`."""
