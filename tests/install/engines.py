"""Two ways to build and run the real Dockerfile: Docker, or buildah where no engine answers."""

import ast
import json
import os
import re
import signal
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TAG = "exchange-simulator-test"
PORTS = {"fix": 9878, "itch": 9879, "http": 9880}
PIP_KEYS = ("index-url", "extra-index-url", "trusted-host", "proxy", "timeout", "default-timeout")


def output(*command):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True)
    assert done.returncode == 0, f"{command[0]} failed:\n{done.stdout}\n{done.stderr}"
    return done.stdout.strip()


def download(*command):
    """A step that fetches packages gets a second try."""
    try:
        return output(*command)
    except AssertionError as error:
        print(error)
        return output(*command)


def build_options(folder):
    """The Dockerfile, with this machine's package index and trusted roots as build secrets."""
    settings = {}
    listed = output(sys.executable, "-m", "pip", "config", "list").splitlines()
    for line in sorted(listed, key=lambda line: line.startswith(":env:")):
        name, _, value = line.partition("=")
        settings[name.rpartition(".")[2]] = ast.literal_eval(value)
    lines = ["[global]"]
    for key in PIP_KEYS:
        remote = [part for part in settings.get(key, "").split() if not part.startswith("file:")]
        if remote:
            lines.append(f"{key} = {' '.join(remote)}")
    (folder / "pip.conf").write_text("\n".join(lines) + "\n")
    options = ["-f", ROOT / "docker/Dockerfile", "--secret", f"id=pip,src={folder / 'pip.conf'}"]
    roots = settings.get("cert") or ssl.get_default_verify_paths().cafile
    return [*options, "--secret", f"id=ca,src={roots}"] if roots else options


def engine(folder):
    try:
        answers = (
            subprocess.run(["docker", "info"], capture_output=True, timeout=30).returncode == 0
        )
    except (OSError, subprocess.TimeoutExpired):
        answers = False
    return Docker(folder) if answers else Buildah(folder)


class Docker:
    def __init__(self, folder):
        self.folder = folder
        self.container = ""

    def build(self):
        download("docker", "build", *build_options(self.folder), "-t", TAG, ROOT)
        self.config = json.loads(output("docker", "inspect", TAG))[0]["Config"]

    def create(self):
        self.remove()
        published = [f"--publish=127.0.0.1::{port}" for port in PORTS.values()]
        self.container = output("docker", "create", *published, TAG)

    def start(self, log):
        command = ["docker", "start", "--attach", self.container]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log)

    def port(self, name):
        return int(output("docker", "port", self.container, PORTS[name]).rpartition(":")[2])

    def run(self, *command):
        return output("docker", "exec", self.container, *command)

    def stop(self, process):
        output("docker", "stop", self.container)

    def remove(self):
        subprocess.run(
            ["docker", "rm", "--force", "--volumes", self.container], capture_output=True
        )


class Buildah:
    """Chroot isolation shares the machine's network, so the venue is told to stay on loopback."""

    def __init__(self, folder):
        self.folder = folder
        self.store = folder / "store"
        self.buildah = ["buildah", "--storage-driver=vfs", f"--root={self.store}"]
        self.buildah.append(f"--runroot={folder / 'run'}")

    def build(self):
        base = self._base()
        options = [*build_options(self.folder), "--build-arg", f"BASE={base}", "-t", TAG]
        download(*self.buildah, "bud", "--isolation=chroot", "--format=docker", *options, ROOT)
        inspected = json.loads(output(*self.buildah, "inspect", "--type=image", TAG))
        self.config = inspected["Docker"]["config"]

    def create(self):
        self.container = output(*self.buildah, "from", "--pull-never", TAG)
        with ExitStack() as held:
            probes = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in PORTS]
            self.ports = {n: s.getsockname()[1] for n, s in zip(PORTS, probes, strict=True)}

    def _base(self):
        """Debian with Python, from the package sources that this machine uses."""
        archive = self.folder / "base.tar"
        suite = re.search(r"VERSION_CODENAME=(\w+)", Path("/etc/os-release").read_text())[1]
        download(
            "mmdebstrap",
            "--variant=minbase",
            "--include=python3,python3-venv,ca-certificates",
            *(f"--aptopt={line}" for line in _apt_settings()),
            suite,
            archive,
            *_apt_sources(suite),
        )
        container = output(*self.buildah, "from", "scratch")
        output(*self.buildah, "add", container, archive, "/")
        path = "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
        output(*self.buildah, "config", "--env", path, container)
        output(*self.buildah, "commit", "--rm", "--quiet", container, "localhost/exchange-base")
        archive.unlink()
        return "localhost/exchange-base"

    def _command(self, command):
        ports = [f"--env=EXCHANGE_{name.upper()}_PORT={port}" for name, port in self.ports.items()]
        options = ["--isolation=chroot", "--env=EXCHANGE_HOST=127.0.0.1", *ports]
        return [*self.buildah, "run", *options, self.container, "--", *command]

    def start(self, log):
        command = self._command([*self.config["Entrypoint"], *self.config["Cmd"]])
        return subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log
        )

    def port(self, name):
        return self.ports[name]

    def run(self, *command):
        return output(*self._command(command))

    def stop(self, process):
        """buildah does not pass a signal on, so it goes to the container's first process."""
        pid = process.pid
        while _program(pid).startswith(b"buildah"):
            pid = _children(pid)[0]
        os.kill(pid, signal.SIGTERM)

    def remove(self):
        subprocess.run([*self.buildah, "rm", "--all"], capture_output=True)
        subprocess.run([*self.buildah, "rmi", "--all", "--force"], capture_output=True)


def _apt_settings():
    dump = output("apt-config", "dump").splitlines()
    return [line for line in dump if re.match(r"Acquire::https?::Proxy", line, re.IGNORECASE)]


def _apt_sources(suite):
    """The machine's mirror for its own release. With none, mmdebstrap uses its default."""
    targets = ["apt-get", "indextargets", "--no-release-info", "--format", "$(RELEASE) $(REPO_URI)"]
    listed = [line.split() for line in output(*targets, "Component: main").splitlines()]
    return [uri for release, uri in listed if release == suite][:1]


def _program(pid):
    return Path(f"/proc/{pid}/cmdline").read_bytes().partition(b"\0")[0]


def _children(parent):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[1]) == parent:
                found.append(int(stat.parent.name))
        except OSError:  # it has just ended
            continue
    return sorted(found)
