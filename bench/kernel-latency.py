"""Times kernels through jupyter_client, taking them in turn so that load falls on all alike. Prints medians as JSON."""
import contextlib
import json
import pathlib
import statistics
import sys
import time

import zmq
from jupyter_client import KernelManager


def run_cell(client, code, cell_id=None, above=()):
    """Seconds from sending a cell to having both its reply and `idle`. Reads the sockets directly, to time the kernel and not asyncio."""
    start = time.perf_counter()
    metadata = {} if cell_id is None else {"cellId": cell_id, "dtor": {"above": list(above)}}
    message = client.session.msg("execute_request", {"code": code, "silent": False}, metadata=metadata)
    client.shell_channel.send(message)
    request = message["header"]["msg_id"]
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
    return time.perf_counter() - start


@contextlib.contextmanager
def kernel(name):
    manager = KernelManager(kernel_name=name)
    manager.start_kernel(stdout=sys.stderr)
    client = manager.client()
    # ZeroMQ retries a connection every 100 to 200 ms by default, which would blur the launch time.
    client.context.setsockopt(zmq.RECONNECT_IVL, 5)
    client.start_channels(hb=False)
    try:
        client.get_iopub_msg(timeout=60)
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def launch(name):
    start = time.perf_counter()
    with kernel(name) as client:
        run_cell(client, "1 + 1")
        return time.perf_counter() - start


def in_turn(rounds, **contestants):
    """Each contestant's median, in milliseconds. A contestant is given the number of the round, and returns seconds."""
    samples = {name: [] for name in contestants}
    for number in range(rounds):
        for name, contestant in contestants.items():
            samples[name].append(contestant(number))
    return {name: 1000 * statistics.median(times) for name, times in samples.items()}


def round_trips(cells):
    with kernel("dtor") as dtor, kernel("python3") as python:
        return in_turn(cells, dtor=lambda n: run_cell(dtor, f"1 + {n}"), ipykernel=lambda n: run_cell(python, f"1 + {n}"))


def growing_cell(number):
    return f"class C{number} {{}} function f{number}() {{ return new C{number}; }} $v{number} = f{number}()"


def row():
    """The hundred cells that follow the 100th of one kernel, and the 1,000th of another."""
    with kernel("dtor") as young, kernel("dtor") as old:
        for client, age in ((young, 100), (old, 1000)):
            for number in range(age):
                run_cell(client, growing_cell(number))
        return in_turn(100, after100=lambda n: run_cell(young, growing_cell(100 + n)), after1000=lambda n: run_cell(old, growing_cell(1000 + n)))


def beside_heap(cells):
    """New cells at the end of a notebook, as dtor's JupyterLab extension sends them."""
    with kernel("dtor") as empty, kernel("dtor") as full:
        run_cell(empty, "0", "top")
        run_cell(full, "for ($i = 0; $i < 1000000; $i++) $all[] = new stdClass; 0", "top")
        trivial = lambda client: lambda n: run_cell(client, f"1 + {n}", str(n), ["top", *map(str, range(n))])
        return in_turn(cells, empty=trivial(empty), full=trivial(full))


def below_framework():
    """The slowest of five times that a small cell is run again."""
    script = (pathlib.Path(__file__).parent / "frameworks/laravel-worker.php").read_text()
    code = "set_include_path('/usr/share/php');" + script.removeprefix("<?php").split('echo "booted')[0] + "0"
    with kernel("dtor") as client:
        run_cell(client, "0", "boot")
        boot = run_cell(client, code, "boot")
        again = [run_cell(client, "count($app->getBindings())", "small", ["boot"]) for _ in range(6)][1:]
        return {"boot": 1000 * boot, "again": 1000 * max(again)}


def latency(launches, cells):
    # The first launch of each fills its cache of compiled code.
    launch("dtor"), launch("python3")
    launch_times = in_turn(launches, dtor=lambda _: launch("dtor"), ipykernel=lambda _: launch("python3"))
    return {"launch": launch_times, "roundTrip": round_trips(cells), "row": row()}


def timeline(cells):
    return {"heap": beside_heap(cells), "framework": below_framework()}


job, *counts = sys.argv[1:]
print(json.dumps({"latency": latency, "timeline": timeline}[job](*map(int, counts))))
