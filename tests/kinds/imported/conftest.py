import force_tables as tables
import pytest

from detailer.kinds import structure_of


@pytest.fixture
def imported(tmp_path):
    """The analysed element of a project's text, with its forces from a table."""

    def analyse(text, table, more="", **form):
        return structure_of(tables.read_back(tmp_path, text, table, more, **form)).analyse()

    return analyse
