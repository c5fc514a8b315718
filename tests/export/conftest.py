import pytest

from tests.export.plans import small_plan


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """The small plan in every format. Read only."""
    folder = tmp_path_factory.mktemp("saved")
    small_plan().save(folder)
    return folder
