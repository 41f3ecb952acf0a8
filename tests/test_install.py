"""A stranger's install: from the wheel and from a git URL, into a fresh environment outside the checkout."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import venv
from pathlib import Path

import pytest

from tests.needs import require

ROOT = Path(__file__).parent.parent


def run(*command, cwd, env=None):
    result = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return result.stdout


def page(address):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(address, timeout=30) as response:
        return response.read()


def use_as_a_stranger(scripts, folder):
    folder.mkdir()
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "CASTIG"))
    }
    environment["CASTIG_DATA"] = str(folder / "data")

    def castig(*arguments):
        return run(scripts / "castig", *arguments, cwd=folder, env=environment)

    castig("new", "truss-aluminium", "truss.xlsx")
    answers = json.loads(castig("solve", "truss.xlsx", "--json"))["answers"]
    assert answers["yE"] == pytest.approx(0.01627, rel=1e-3)
    castig("solve", "truss.xlsx", "-o", "report.html")
    castig("worksheet", "spring-energy", "--seed", "3", "-o", "blank.xlsx", "--key", "key.xlsx")
    assert json.loads(castig("mark", "key.xlsx", "--json"))["score"] == 1

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = subprocess.Popen(
        [scripts / "castig-lti", "serve", "--port", str(port)], cwd=folder, env=environment
    )
    try:
        for _ in range(300):
            assert server.poll() is None
            try:
                page(f"http://127.0.0.1:{port}/healthz")
                break
            except OSError:
                time.sleep(0.2)
        assert b"Castig" in page(f"http://127.0.0.1:{port}/")
        assert b"One spring" in page(f"http://127.0.0.1:{port}/practice")
    finally:
        server.terminate()
        server.wait()


@pytest.mark.slow
def test_the_wheel_and_a_git_url(tmp_path):
    require(shutil.which("git"), "git")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path / "dist", cwd=ROOT)
    (wheel,) = (tmp_path / "dist").iterdir()
    assert wheel.name.endswith("-py3-none-any.whl")
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip", "--quiet"]
    run(*pip, "install", "--no-compile", f"{wheel}[lti]", cwd=tmp_path)
    use_as_a_stranger(scripts, tmp_path / "from wheel é")

    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv", ".*cache", "__pycache__"))
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run("git", *identity, *step, cwd=source)
    run(*pip, "uninstall", "--yes", "castig-xl", cwd=tmp_path)
    run(*pip, "install", "--no-compile", f"git+{source.as_uri()}", cwd=tmp_path)
    use_as_a_stranger(scripts, tmp_path / "from git")
