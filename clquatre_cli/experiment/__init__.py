"""From a config to stored runs: reading, planning, running and keeping."""
