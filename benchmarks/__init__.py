"""Every figure in the docs. `python -m benchmarks [NAME ...]` measures and rewrites them."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
