"""The operating system: files, locks, worker processes, the cache folder and notes on stderr."""
