"""Names for the array types that appear in signatures, and for a fast index."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

# For an index in a hot loop of compiled code. Numba tests every signed index for a negative value,
# which would count from the end. That costs a branch, and keeps the loop from being vectorised.
unsigned = np.uint64
