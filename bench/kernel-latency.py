"""Times kernels through jupyter_client, taking them in turn so that load falls on all alike. Prints medians as JSON."""
import json
import statistics
import sys
import time

import zmq
from jupyter_client import KernelManager


def run_cell(client, code):
    """From sending a cell to having both its reply and `idle`. Reads the sockets directly, to time the kernel and not asyncio."""
    request = client.execute(code)
    poller = zmq.Poller()
    for channel in (client.shell_channel, client.iopub_channel):
        poller.register(channel.socket, zmq.POLLIN)
    awaited = {"execute_reply", "execute_result", "idle"}
    while awaited:
        ready = poller.poll(60_000)
        if not ready:
            raise TimeoutError(f"No {awaited} for {code}")
        for socket, _ in ready:
            message = client.session.recv(socket)[1]
            if message["parent_header"].get("msg_id") == request:
                awaited.discard(message["content"].get("execution_state", message["msg_type"]))


def measure(name, cells):
    start = time.perf_counter()
    manager = KernelManager(kernel_name=name)
    manager.start_kernel(stdout=sys.stderr)
    client = manager.client()
    # ZeroMQ retries a connection every 100 to 200 ms by default, which would blur the launch time.
    client.context.setsockopt(zmq.RECONNECT_IVL, 5)
    client.start_channels(hb=False)
    try:
        client.get_iopub_msg(timeout=60)
        run_cell(client, "1 + 1")
        launch = time.perf_counter() - start
        trips = []
        for number in range(cells):
            start = time.perf_counter()
            run_cell(client, f"1 + {number}")
            trips.append(time.perf_counter() - start)
        return launch, statistics.median(trips)
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


launches, cells = int(sys.argv[1]), int(sys.argv[2])
samples = {"dtor": [], "python3": []}
for _ in range(launches):
    for name, results in samples.items():
        results.append(measure(name, cells))
print(json.dumps({name: [1000 * statistics.median(column) for column in zip(*results)] for name, results in samples.items()}))
