"""The connection between JupyterLab's page and a kernel, as `komlos lab` sets it up."""

from contextlib import suppress
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends each message at once. By default TCP holds small ones back for up to 40 ms."""

    def connect(self) -> Any:
        with suppress(Exception):  # without it, messages are only later
            socket: Any = self.websocket_handler
            socket.set_nodelay(True)
        return super().connect()
