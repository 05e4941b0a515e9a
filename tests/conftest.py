import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# Tests run side by side, so a BLAS thread pool in each would only crowd the others.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
