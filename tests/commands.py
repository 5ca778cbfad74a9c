"""Running the real ``dialaride`` command."""

import json
import os
import subprocess
import sys

DIALARIDE = [sys.executable, "-m", "dialaride"]


def run(*arguments, cwd=None, env=None):
    done = subprocess.run(
        [*DIALARIDE, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]
