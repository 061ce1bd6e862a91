"""Particle swarm optimizers."""
