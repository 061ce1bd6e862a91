"""What every algorithm builds on: ask and tell, parameters and pickling."""
