"""What 100 cold dams cost now, against what they cost in the last release, in one run.

The release is installed from this repository's history into a temporary folder, and uses the same libraries.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bench_portfolio import command, generate
from measuring import measure

RELEASE = "21caa2c90fba50c555e024eb8aad38c5dabee6c1"
ROOT = Path(__file__).parent.parent
DAMS = 100


def install_release(folder):
    """Return the environment in which Python finds the release first."""
    archive, source, target = folder / "release.tar", folder / "source", folder / "release"
    subprocess.run(["git", "-C", ROOT, "archive", "--output", archive, RELEASE], check=True)
    shutil.unpack_archive(archive, source)
    options = ["--quiet", "--no-deps", "--compile-bytecode", "--python", sys.executable, "--target", target]
    subprocess.run([sys.executable, "-m", "uv", "pip", "install", *options, source], check=True)
    environment = os.environ | {"PYTHONPATH": str(target)}
    where = [sys.executable, "-c", "import resguardo.tasks; print(resguardo.tasks.__file__)"]
    assert str(target) in subprocess.check_output(where, env=environment, text=True)
    return environment


def cold_run(folder, count, environment):
    """Return the measurement, and the processor time of all its processes."""
    generate(folder, count)
    before = os.times()
    run = measure(command("run", folder, "--no-report"), environment)
    after = os.times()
    return run, after.children_user + after.children_system - before.children_user - before.children_system


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, runs = Path(name), {}
        for version, environment in (("release", install_release(folder)), ("now", None)):
            compiling = "from resguardo.methods.routing.many import compile_kernel; compile_kernel()"
            subprocess.run([sys.executable, "-c", compiling], env=environment, check=True)
            run, processor_s = runs[version] = cold_run(folder / f"dams-{version}", DAMS, environment)
            print(f"{version:8} {run.seconds:6.1f} s  {processor_s:6.1f} s of processor  {run.megabytes:5.0f} MB")
    (release, release_s), (now, now_s) = runs.values()
    print(f"now over release: {now.seconds / release.seconds:.2f} in time (target: at most 1.3), ", end="")
    print(f"{now_s / release_s:.2f} in processor time")


if __name__ == "__main__":
    main()
