import os
from pathlib import Path

import pytest

# Otherwise which form of a kernel a test checks would depend on the cache and on the clock.
os.environ["PERIGAME_COMPILE"] = "always"


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help="run the soak tests at full size")


@pytest.fixture
def sized(request):
    """``sized(quick, full)`` picks a sample size: the second only under ``--full``."""
    return lambda quick, full: full if request.config.getoption("--full") else quick


@pytest.fixture
def sites():
    """The public outline files, which are kept beside the project and not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "sites"
    if not folder.is_dir():
        pytest.skip("the public outline files are absent")
    return folder
