"""Planning the runs that are missing, and computing them here or on a cluster."""
