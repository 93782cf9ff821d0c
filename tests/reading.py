"""What the tests of the reader share."""

import io
import warnings

import pandas as pd

from cmlit import DataWarning, read_table
from cmlit.data import as_signals, read_chunks


def assert_frame_equal(found, expected, **how):
    """Equal, whatever the resolution of the times: pandas 2 and 3 differ in their default."""

    def in_microseconds(index):
        if isinstance(index, pd.MultiIndex):
            return index.set_levels([in_microseconds(level) for level in index.levels])
        return index.as_unit("us") if hasattr(index, "as_unit") else index

    frames = [frame.set_axis(in_microseconds(frame.index)) for frame in (found, expected)]
    pd.testing.assert_frame_equal(*frames, **{"check_freq": False} | how)


def opened(content):
    if isinstance(content, list):
        return [opened(each) for each in content]
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def read(content, **options):
    """The table and its one warning ("" if none), once read_chunks has been seen to agree."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        table = read_table(opened(content), **options)
        assert [warning.category for warning in said] in ([], [DataWarning])
        note = str(said.pop().message) if said else ""
        chunks = list(read_chunks(opened(content), rows=5, **options))
        assert len(said) == bool(note)
    assert_frame_equal(pd.concat(chunks), table)
    as_signals(table)
    return table, note
