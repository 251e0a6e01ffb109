"""The real settings, in a throwaway data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["SOILWEB_DATA"] = _folder = tempfile.mkdtemp(prefix="soilweb-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # pandas brings numpy, whose idle threads would spin

from soilweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
