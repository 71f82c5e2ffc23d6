"""A modeller's ASP and Prolog at fleet size, beside the same constraints in ARUS.

    python benchmarks/extras.py twins searched [--instances 1,5] [--only NAMES] [--time-limit 120]

Each run is the whole command on one worker, in CPU seconds, with its kernels already cached. The
limits on the plan are set below what the plan without them uses, so that they bind. Among
the twins, `--only all` takes every constraint at once.
"""

import argparse
import json
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
GERAD = HERE.parents[1] / "shared" / "data" / "gerad"
SHARE = 0.85
Plan = dict[str, Any]


def sections(path: Path) -> dict[str, str]:
    """A file's constraints by name."""
    parts = re.split(r"(?m)^(?:%%|##) (\w+).*\n", path.read_text())
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def clpcrew(verb: str, instance: str, *options: object) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "clpcrew", verb, GERAD / f"instance{instance}", "--json"]
    command += ["--rules", "monthly", *options]
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)


def solve(instance: str, *options: object) -> tuple[Plan, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = clpcrew("solve", instance, "--workers", 1, "--gap", 1, *options)
    if done.returncode:
        sys.exit(f"failed: {done.args}\n{done.stderr}")
    return json.loads(done.stdout), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def limits(plan: Plan) -> str:
    """As parameters, which extras read too."""
    trips = [[job["legs"][0] for job in each["jobs"]] for each in plan["pairings"]]
    dates = [[leg["departure"][:10] for leg in trip] for trip in trips]
    cities, hotels = defaultdict(set), defaultdict(set)
    for trip in trips:
        hotels[trip[0]["origin"]].update(leg["origin"] for leg in trip[1:])
    for leg in (leg for trip in trips for leg in trip[1:]):
        cities[leg["departure"][:10]].add(leg["origin"])
    most = {
        "most_starts": int(SHARE * max(Counter(each[0] for each in dates).values())),
        "most_long_trips": int(SHARE * sum(len(set(each)) > 3 for each in dates)),
        "most_cities": max(map(len, cities.values())) - 1,
        "most_hotels": max(map(len, hotels.values())) - 1,
    }
    return f"CONSTANTS {' '.join(f'{n} = {x};' for n, x in most.items())} ENDCONSTANTS"


def written(path: Path, text: str) -> tuple[str, Path]:
    path.write_text(text)
    return "--rules" if path.suffix == ".arus" else "--extra", path


def twins(instance: str, work: Path, given: tuple[object, ...], only: list[str]) -> None:
    texts = {x: sections(HERE / "extras" / f"constraints.{x}") for x in ("arus", "lp", "pl")}
    names = [x for x in only if x in (*texts["arus"], "all")] if only else [*texts["arus"]]
    print("| Instance | Constraint | Route | ARUS | `.lp` | `.pl` |\n|---|---|---|--:|--:|--:|")
    for name in names:
        files = (
            written(work / f"{name}.{suffix}", own.get(name) or "".join(own.values()))
            for suffix, own in texts.items()
        )
        runs = [solve(instance, *given, *each) for each in files]
        routes = sorted({each["route"] for plan, _ in runs[1:] for each in plan["extras"]})
        cells = [f"{s:.1f} s ({s / runs[0][1]:.1f}x), {plan['gap']:.2f}%" for plan, s in runs]
        print(f"| {' | '.join([instance, name, ', '.join(routes), *cells])} |", flush=True)


def searched(
    instance: str, work: Path, given: tuple[object, ...], only: list[str], plain: Plan
) -> None:
    """`--only` takes a name, or one with its language, as in `contracts.pl`."""
    print("| Instance | Constraint | Broken before | Uncovered | Above the plain bound | CPU s |")
    print("|---|---|---|--:|--:|--:|")
    (work / "plain.json").write_text(json.dumps(plain))
    files = {
        work / f"{name}.{suffix}": text
        for suffix in ("lp", "pl")
        for name, text in sections(HERE / "extras" / f"searched.{suffix}").items()
        if not only or {name, f"{name}.{suffix}"} & {*only}
    }
    for path, text in files.items():
        extra = written(path, text)
        verdict = clpcrew("check", instance, *given[:2], *extra, "--plan", work / "plain.json")
        plan, seconds = solve(instance, *given, *extra)
        above, broken = f"{plan['cost'] / plain['bound'] - 1:.2%}", verdict.returncode == 1
        cells = (instance, path.name, broken, len(plan["uncovered"]), above, f"{seconds:.0f}")
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=["twins", "searched"])
    parser.add_argument("--instances", default="1,5")
    parser.add_argument("--only", default="")
    parser.add_argument("--time-limit", default="120", help="seconds for each run")
    asked = parser.parse_args()
    only = list(filter(None, asked.only.split(",")))
    with tempfile.TemporaryDirectory() as folder:
        for instance in asked.instances.split(","):
            plain, work = solve(instance)[0], Path(folder)
            given = (
                *written(work / "limits.arus", limits(plain)),
                "--time-limit",
                asked.time_limit,
            )
            print(limits(plain), flush=True)
            if "twins" in asked.parts:
                twins(instance, work, given, only)
            if "searched" in asked.parts:
                searched(instance, work, given, only, plain)


if __name__ == "__main__":
    main()
