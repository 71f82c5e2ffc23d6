"""The shared baseline's cost and time on a GERAD instance, also with its limits changed.

    python benchmarks/fleet_baseline.py INSTANCE_FOLDER PLAN.json [NAME=VALUE ...]

Its rules are wired in as constants. They are set here before its kernels compile, so each set of
limits needs a kernel cache of its own.
"""

import importlib
import json
import os
import resource
import subprocess
import sys
from pathlib import Path

TOOLS = Path(__file__).resolve().parents[2] / "shared" / "tools"
CONSTANTS = {
    "min_connection": "SIT",
    "min_rest": "REST",
    "max_job_duration": "SPAN",
    "max_job_legs": "LEGS",
    "max_jobs": "DUTIES",
    "max_time_away": "TAFB",
}


def check_plan(instance: Path, plan: Path, changes: list[str]) -> None:
    command = [sys.executable, TOOLS / "check_plan.py", instance, plan, *changes]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def baseline(work: Path, instance: Path, changes: list[str]) -> tuple[int, float]:
    """Its cost and CPU seconds. The result is kept in `work`."""
    folder = work / "-".join(["baseline", *changes])
    kept, plan, cache = folder / f"{instance.name}.json", folder / "plan.json", folder / "numba"
    if not kept.exists():
        folder.mkdir(exist_ok=True)
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
        # A first run on the smallest instance only fills the cache.
        for each in [instance] if cache.exists() else [instance.with_name("instance1"), instance]:
            before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
            command = [sys.executable, "-B", __file__, each, plan, *changes]
            subprocess.run(command, check=True, env=environment, stdout=sys.stderr)
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        check_plan(instance, plan, changes)
        kept.write_text(json.dumps([json.loads(plan.read_text())["cost"], seconds]))
    return tuple(json.loads(kept.read_text()))


if __name__ == "__main__":
    sys.path.insert(0, str(TOOLS))
    module = importlib.import_module("baseline")
    for change in sys.argv[3:]:
        name, value = change.split("=")
        setattr(module, CONSTANTS[name], int(value))
    del sys.argv[3:]
    module.main()
