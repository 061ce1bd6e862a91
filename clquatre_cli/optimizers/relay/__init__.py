"""Relay hands one budget from stage to stage. `schedule` has their order."""
