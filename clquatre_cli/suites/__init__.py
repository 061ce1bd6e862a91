"""The problems that algorithms are compared on. `registry` has every suite by name."""
