"""A JupyterHub that serves the course. Start it with: jupyterhub -f hub/jupyterhub_config.py"""

import os
import sysconfig
from pathlib import Path

c = get_config()  # noqa: F821
programs = sysconfig.get_path("scripts")  # of the environment that holds the hub and the course

# Only the members of this Unix group may log in, and never root.
c.PAMAuthenticator.allowed_groups = {"komlos"}
c.Authenticator.blocked_users = {"root"}

# Students log in with their Unix passwords, so other machines may connect only over HTTPS.
certificate, key = os.environ.get("KOMLOS_HUB_CERT"), os.environ.get("KOMLOS_HUB_KEY")
if not certificate and not key:
    c.JupyterHub.ip = "127.0.0.1"  # unlike bind_url, this still holds if a port is named
elif certificate and key and Path(certificate).is_file() and Path(key).is_file():
    c.JupyterHub.ssl_cert, c.JupyterHub.ssl_key = certificate, key
else:
    raise SystemExit("For HTTPS, KOMLOS_HUB_CERT and KOMLOS_HUB_KEY must each name a file.")

# The hub's own files. Whoever reads the cookie secret or the database can log in as anyone.
state = Path(os.environ.get("KOMLOS_HUB_STATE", "/var/lib/komlos-hub"))
state.mkdir(mode=0o700, exist_ok=True)
state.chmod(0o700)
c.JupyterHub.cookie_secret_file = str(state / "cookie_secret")
c.JupyterHub.db_url = f"sqlite:///{state / 'hub.sqlite'}"
c.ConfigurableHTTPProxy.pid_file = str(state / "proxy.pid")

# This runs as the student. It makes their folder private, brings it up to date, and starts
# JupyterLab there. To leave out the solutions, put "--no-solutions" before "--hub".
c.Spawner.cmd = [f"{programs}/komlos", "lab", "~/komlos-course", "--update", "--hub"]
c.Spawner.default_url = "/lab/tree/komlos-course/00_playground.ipynb"  # or the last in use
c.Spawner.http_timeout = 120  # a whole class may log in at once

c.Spawner.environment = {
    "PATH": programs + os.pathsep + os.environ["PATH"],  # for komlos in the student's terminal
    "LOKY_MAX_CPU_COUNT": "2",  # processes for an experiment over many seeds
}
c.Spawner.args = [
    "--ServerApp.terminado_settings=shell_command=bash",  # a login shell would set PATH anew
    "--MappingKernelManager.transport_encryption=auto",  # or others could listen to a kernel
]
