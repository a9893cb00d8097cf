"""Speed and memory, as ratios to a peer in the same run: `python -m benchmarks`."""

import os

# Set before NumPy loads, so that we and the peers all run on one thread.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"
