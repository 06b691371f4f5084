import os

from tests.browser import browser, page

__all__ = ["browser", "page"]

# The workers already fill the cores. They, and the processes that they start, inherit this before they load numpy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
