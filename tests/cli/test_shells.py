"""Arguments and pipes, which Windows treats in its own way."""

import subprocess
import sys
from pathlib import Path


def test_brackets_in_a_name_are_no_pattern(cli):
    Path("cracks[1].csv").write_text("name,a,W,tension\nwanted,1,10,100\n")
    Path("cracks1.csv").write_text("name,a,W,tension\nother,2,10,100\n")
    assert "wanted" in cli("batch", "cracks[1].csv", "--solution", "edge_crack").out


def test_a_reader_that_stops_early_gets_no_complaint():
    command = [sys.executable, "-m", "sifgrid", "list"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
