"""The genetic algorithm, and the algorithms that take their rules from a metaphor."""
