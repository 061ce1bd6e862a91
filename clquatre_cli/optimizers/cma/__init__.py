"""The CMA-ES that serves both `cma-es` and `relay`.

`cma_es` has the restarts, `run` one run, and `generation` the compiled steps of a generation.
"""
