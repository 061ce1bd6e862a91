"""`minimize`: an optimizer joined to a user's function, with workers and a checkpoint."""
