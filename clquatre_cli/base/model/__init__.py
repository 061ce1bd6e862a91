"""What optimization is about: problems, budgets, feasibility and suites."""
