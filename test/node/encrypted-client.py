"""Runs a cell with encryption required, and reports the security mechanism that each of the kernel's ports announces."""
import json
import socket
import sys
import time

from jupyter_client import KernelManager


def mechanism(ip, port):
    """A ZMTP 3 greeting names it in bytes 12 to 32."""
    with socket.create_connection((ip, port)) as peer:
        peer.sendall(b"\xff" + bytes(8) + b"\x7f\x03")
        return peer.makefile("rb").read(32)[12:].rstrip(b"\0").decode()


manager = KernelManager(kernel_name="dtor", transport_encryption="required")
manager.start_kernel(stdout=sys.stderr)
try:
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(120)
    published = []
    client.execute_interactive("echo 6 * 7;", output_hook=published.append)
    time.sleep(2 * client.hb_channel.time_to_dead)
    channels = ("shell", "iopub", "stdin", "control", "hb")
    print(json.dumps({
        "printed": "".join(message["content"].get("text", "") for message in published),
        "beating": client.hb_channel.is_beating(),
        "mechanisms": {name: mechanism(manager.ip, getattr(manager, f"{name}_port")) for name in channels},
    }))
    client.stop_channels()
finally:
    manager.shutdown_kernel()
