import csv
import io
from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def batch(cli):
    """Runs the command on a text or a file, and returns what it printed with the rows that it wrote."""

    def run(source, *options, encoding="utf-8"):
        if isinstance(source, str):
            Path("in.csv").write_bytes(source.encode(encoding))
        ran = cli("batch", "in.csv" if isinstance(source, str) else source, *options)
        return ran, pd.DataFrame(csv.DictReader(io.StringIO(ran.out, newline="")))

    return run
