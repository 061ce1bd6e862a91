"""Instances, plans and distances, apart from any file or search."""
