"""The CL-QUATRE paper's method: an optimizer searches vectors that are decoded into routes."""
