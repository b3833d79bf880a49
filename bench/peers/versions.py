"""Prints the peers' versions and the BLAS kernel that NumPy runs."""
import platform
from importlib.metadata import version

import numpy  # noqa: F401 (loads the BLAS library)
from threadpoolctl import threadpool_info

names = ["numpy", "scipy", "pandas", "pyarrow", "networkit", "networkx", "igraph"]
kernels = [f"BLAS kernel {pool.get('architecture')}" for pool in threadpool_info()]
print(", ".join([f"Python {platform.python_version()}", *(f"{n} {version(n)}" for n in names), *kernels]))
