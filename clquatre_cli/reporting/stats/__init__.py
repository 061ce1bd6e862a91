"""Tests, ranks and what a reader must know about them."""
