"""Time and memory of one `holdshort` command. Needs a Unix."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path


def run(*arguments: object) -> tuple[float, float]:
    """Seconds and peak megabytes. A small process stands between, as a child inherits its parent's peak."""
    command = [sys.executable, __file__, *map(str, arguments)]
    seconds, megabytes = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return seconds, megabytes


if __name__ == "__main__":
    began = time.perf_counter()
    holdshort = Path(sys.executable).with_name("holdshort")
    subprocess.run([holdshort, *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps([time.perf_counter() - began, peak / (1e6 if sys.platform == "darwin" else 1e3)]))
