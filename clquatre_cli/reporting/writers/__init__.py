"""One format a file, and where their output goes."""
