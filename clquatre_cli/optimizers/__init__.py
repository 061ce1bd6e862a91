"""One algorithm a file. `operators` holds the compiled steps that they share."""
