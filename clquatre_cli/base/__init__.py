"""What every other package builds on: problems, budgets, errors, files and compilation."""
