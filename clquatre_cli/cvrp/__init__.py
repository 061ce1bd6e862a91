"""Capacitated vehicle routing: instances, decoders and refinement."""
