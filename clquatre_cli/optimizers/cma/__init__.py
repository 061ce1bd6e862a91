"""The CMA-ES that serves both `cma-es` and `relay`."""
