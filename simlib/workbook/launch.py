"""Start a Jupyter server whose kernel is the Python that simlib is installed in."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

WELCOME = "00_welcome.ipynb"


def open_lab(folder: Path, options: Sequence[str]) -> int:
    """Run JupyterLab on the welcome page in `folder`, until it is shut down."""
    defaults = {
        "--ServerApp.root_dir": str(folder),
        "--LabApp.default_url": f"/lab/tree/{WELCOME}",
    }
    return serve("jupyterlab", with_defaults(defaults, options, "--ServerApp.ip"))


def with_defaults(defaults: dict[str, str], options: Sequence[str], ip_option: str) -> list[str]:
    """Our options, less those the user gave (Jupyter refuses repeats), then the user's."""
    given = {option.partition("=")[0] for option in options}
    if "--ip" not in given:
        defaults = {**defaults, ip_option: "127.0.0.1"}
    return [*(f"{name}={value}" for name, value in defaults.items() if name not in given), *options]


def serve(module: str, options: Sequence[str]) -> int:
    """Run `python -m module` and return its exit status."""
    with tempfile.TemporaryDirectory(prefix="simlib-") as data:
        # First on Jupyter's path, this outranks a "python3" kernel that the user made elsewhere.
        kernel = Path(data, "kernels", "python3", "kernel.json")
        kernel.parent.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
        kernel.write_text(json.dumps(spec), encoding="utf-8")
        path = os.pathsep.join(filter(None, [data, os.environ.get("JUPYTER_PATH")]))
        command = [sys.executable, "-m", module, *options]
        server = subprocess.Popen(command, env={**os.environ, "JUPYTER_PATH": path})
        # Ctrl-C reaches the server too, which asks before it shuts down.
        interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
        terminate = signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        try:
            return server.wait()
        finally:
            signal.signal(signal.SIGINT, interrupt)
            signal.signal(signal.SIGTERM, terminate)
