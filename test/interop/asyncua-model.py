"""Looks at lot's NodeSet2 files and simulated server with tools that share no code with it.

import NODESETS FILE REQUEST   validates FILE, imports it after the companion models, and reads from it
read URL REQUEST               reads from a running server

REQUEST is JSON: {"needs": [file names], "paths": [paths below Objects]}. The answer is JSON too.
"""

import asyncio
import dataclasses
import json
import logging
import sys
from pathlib import Path

from asyncua import Client, Server, ua
from lxml import etree


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, ua.NodeId):
        return value.to_string()
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, int) and abs(value) < 2**53 or isinstance(value, float) and abs(value) < float("inf"):
        return value
    return None if value is None else str(value)


async def read(objects, paths):
    values = {}
    for path in paths:
        node = objects
        for name in path.split("/"):
            (node,) = {child for child in await node.get_children() if (await child.read_browse_name()).Name == name}
        values[path] = plain(await node.read_value())
    return values


async def import_file(nodesets, file, request):
    etree.XMLSchema(etree.parse(str(nodesets / "UANodeSet.xsd"))).assertValid(etree.parse(file))
    server = Server()  # It is never started, so it listens nowhere.
    await server.init()
    for name in request["needs"]:
        # asyncua cannot place nine of DI's nodes.
        await server.import_xml(str(nodesets / name), strict_mode=".Di." not in name)
    nodes = await server.import_xml(file)
    return {"nodes": len(nodes), "values": await read(server.nodes.objects, request["paths"])}


async def read_server(url, request):
    async with Client(url, timeout=120) as client:
        await client.load_data_type_definitions()
        return {"values": await read(client.nodes.objects, request["paths"])}


logging.disable(logging.WARNING)
mode, *arguments, request = sys.argv[1:]
if mode == "import":
    job = import_file(Path(arguments[0]), arguments[1], json.loads(request))
else:
    job = read_server(arguments[0], json.loads(request))
print(json.dumps(asyncio.run(job)))
