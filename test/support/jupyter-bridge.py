"""Lends jupyter_client to the tests: takes commands on stdin, and prints each message it receives, as lines of JSON."""
import asyncio
import json
import sys

from jupyter_client import AsyncKernelManager
from jupyter_client.jsonutil import json_default


def report(value):
    print(json.dumps(value, default=json_default), flush=True)


async def relay(name, channel):
    while True:
        report({**await channel.get_msg(), "channel": name})


async def main(transport):
    manager = AsyncKernelManager(kernel_name="dtor", transport=transport)
    await manager.start_kernel(stdout=sys.stderr)
    client = manager.client()
    client.start_channels()
    await client.wait_for_ready(120)
    channels = {name: getattr(client, f"{name}_channel") for name in ("shell", "control", "stdin", "iopub")}
    relays = [asyncio.create_task(relay(*item)) for item in channels.items()]
    report({"done": "start", "pid": manager.provisioner.pid})

    while line := await asyncio.to_thread(sys.stdin.readline):
        command = json.loads(line)
        if command["do"] == "send":
            message = client.session.msg(command["type"], command["content"])
            message["header"]["msg_id"] = command["id"]
            channels[command["channel"]].send(message)
        elif command["do"] == "frames":
            channels["shell"].socket.send_multipart([frame.encode() for frame in command["frames"]])
        elif command["do"] == "interrupt":
            await manager.interrupt_kernel()
        elif command["do"] == "restart":
            await manager.restart_kernel()
            report({"done": "restart"})
        elif command["do"] == "heartbeat":
            await asyncio.sleep(2 * client.hb_channel.time_to_dead)
            report({"done": "heartbeat", "beating": client.hb_channel.is_beating()})

    for task in relays:
        task.cancel()
    await manager.shutdown_kernel()
    client.stop_channels()


asyncio.run(main(sys.argv[1]))
