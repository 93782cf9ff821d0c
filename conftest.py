"""What the tests and the notebooks share when pytest runs them."""

import os
import re
import tempfile

import pytest
from hypothesis import HealthCheck, settings
from notebooks import code_cells, first_error

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The notebooks neither read nor add to the user's IPython profile.
_scratch = tempfile.TemporaryDirectory()
os.environ["IPYTHONDIR"] = _scratch.name


# Workers that share the cores get one thread each, and so do the notebooks that they start.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OMP_NUM_THREADS", "1")

NO_DATA = "needs the public data: set CMLIT_DATA to the folder that holds it"


class Notebook(pytest.File):
    def collect(self):
        yield NotebookRun.from_parent(self, name="runs")


class NotebookRun(pytest.Item):
    """A notebook passes if every cell runs."""

    def runtest(self):
        cells = code_cells(self.path)
        # Tests download nothing: a notebook stops at the cell that asks for public data.
        asks = [n for n, source in enumerate(cells) if re.search(r"= needs_data\(", source)]
        stop = asks[0] if asks and not os.environ.get("CMLIT_DATA") else None
        if error := first_error(cells[:stop], self.path.parent):
            pytest.fail(error, pytrace=False)
        if stop is not None:
            pytest.skip(NO_DATA)

    def reportinfo(self):
        return self.path, 0, self.path.name


def pytest_collect_file(file_path, parent):
    return Notebook.from_parent(parent, path=file_path) if file_path.suffix == ".ipynb" else None


@pytest.fixture(scope="session")
def public_data():
    """Skip unless the public data sets are at hand."""
    if not os.environ.get("CMLIT_DATA"):
        pytest.skip(NO_DATA)


def pytest_sessionfinish(session):
    """Where data and browser are provided, as in CI, a skipped test is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CMLIT_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nCMLIT_NO_SKIPS is set, and some tests were skipped.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
