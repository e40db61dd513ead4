"""An asyncua server for the client commands. Arguments: its certificate and key, `--values all`, or `--tags N` for the bench."""
import asyncio
import logging
import socket
import sys
import uuid
from datetime import datetime, timezone

from asyncua import Server, ua, uamethod
from asyncua.common.structures104 import new_enum, new_struct, new_struct_field
from asyncua.crypto.permission_rules import User, UserRole

Type = ua.VariantType
TAGS_A_FOLDER = 20


class Users:
    def get_user(self, iserver, username=None, password=None, certificate=None):
        return User(role=UserRole.User) if (username, password) in [(None, None), ("operator", "s3cret")] else None


async def add_plant(server, ns):
    plant = await server.nodes.objects.add_folder(ua.NodeId("Plant", ns), f"{ns}:Plant")

    async def add(name, value, kind, data_type=None, node_id=None):
        node_id = node_id or ua.NodeId(f'"Plant"."{name}"', ns)
        node = await plant.add_variable(node_id, f"{ns}:{name}", ua.Variant(value, kind), datatype=data_type)
        await node.write_value_rank(1 if isinstance(value, list) else -1)
        await node.set_writable()
        return node

    level = await add("Level", 0.1, Type.Float)
    unit = ua.EUInformation(DisplayName=ua.LocalizedText("m³"))
    await level.add_property(ua.NodeId(0, ns), "0:EngineeringUnits", unit, datatype=ua.NodeId(ua.ObjectIds.EUInformation))
    await add("Total", -9007199254740993, Type.Int64)
    await add("Counter", 2**64 - 1, Type.UInt64, node_id=ua.NodeId(b"\x01\x02", ns))
    await add("Name", "Süd", Type.String, node_id=ua.NodeId.from_string(f"ns={ns};g=72962b91-fa75-4ae6-8d28-b404dc7daf63"))
    await add("Curve", [1.5, -2.25], Type.Double)
    await add("Since", datetime(2026, 1, 5, 6, tzinfo=timezone.utc), Type.DateTime)
    mode = await new_enum(server, ns, "Mode", ["Off", "Manual", "Auto"])
    await add("Mode", 2, Type.Int32, mode.nodeid)
    fields = [new_struct_field("Id", Type.Int64), new_struct_field("Dose", Type.Float), new_struct_field("Steps", Type.Int32, array=True)]
    recipe, _ = await new_struct(server, ns, "Recipe", fields)
    target, _ = await new_struct(server, ns, "Target", [new_struct_field("Count", Type.Int16), new_struct_field("Name", Type.String)], is_union=True)
    fields = [new_struct_field("Recipe", recipe), new_struct_field("Mode", mode), new_struct_field("Target", target), new_struct_field("Note", Type.String, optional=True)]
    job, _ = await new_struct(server, ns, "Job", fields)
    await server.load_data_type_definitions()
    count = ua.Target()
    count.Count = 3
    value = ua.Variant(ua.Job(Recipe=ua.Recipe(Id=1, Dose=0.5), Target=count), Type.ExtensionObject)
    await (await server.nodes.objects.add_variable(ua.NodeId("Job", ns), f"{ns}:Job", value, datatype=job.nodeid)).set_writable()
    await add("Recipe", ua.Recipe(Id=-5, Dose=0.1, Steps=[1, 2]), Type.ExtensionObject, recipe.nodeid)

    @uamethod
    def scale(parent, value, factor):
        return ua.Variant(value * factor, Type.Double)

    await plant.add_method(ua.NodeId("Scale", ns), f"{ns}:Scale", scale, [Type.Double, Type.Int16], [Type.Double])


async def add_file(server, ns):
    file = await server.nodes.objects.add_object(ua.NodeId(0, ns), f"{ns}:Log", objecttype=ua.ObjectIds.FileType)
    size = await file.get_child("0:Size")
    content = bytearray()
    position = 0
    for name in ["0:Writable", "0:UserWritable"]:
        await (await file.get_child(name)).write_value(True)

    async def open_file(parent, mode):
        nonlocal position
        position = 0
        if mode.Value & 4:
            content.clear()
        return [ua.Variant(7, Type.UInt32)]

    async def read(parent, handle, length):
        nonlocal position
        data = bytes(content[position : position + length.Value])
        position += len(data)
        return [ua.Variant(data or None, Type.ByteString)]

    async def write(parent, handle, data):
        content.extend(data.Value)
        return []

    async def close(parent, handle):
        await size.write_value(ua.Variant(len(content), Type.UInt64))
        return []

    for name, run in [("Open", open_file), ("Read", read), ("Write", write), ("Close", close)]:
        server.link_method(await file.get_child(f"0:{name}"), run)


async def add_values(server):
    """A value and a list of each built-in type, in the server's own namespace."""
    folder = await server.nodes.objects.add_folder(ua.NodeId("Values", 1), "1:Values")
    values = {
        "Boolean": True, "SByte": -128, "Byte": 255, "Int16": -1, "UInt16": 65535, "Int32": -(2**31), "UInt32": 2**32 - 1,
        "Int64": -(2**63), "UInt64": 2**64 - 1, "Float": float("-inf"), "Double": 1.7976931348623157e308, "String": ' <a> & "b"\r\n',
        "DateTime": datetime(2026, 1, 5, 6, 7, 8, 9000, tzinfo=timezone.utc), "Guid": uuid.UUID(int=0xABC), "ByteString": b"\0\xff",
        "NodeId": ua.NodeId("a;b", 2), "StatusCode": ua.StatusCode(ua.StatusCodes.BadTimeout),
        "QualifiedName": ua.QualifiedName("a:b", 2), "LocalizedText": ua.LocalizedText("Süd", "de"),
    }
    for name, value in values.items():
        for label, each in [(name, value), (f"ListOf{name}", [value, value])]:
            variant = ua.Variant(each, Type[name])
            await folder.add_variable(ua.NodeId(label, 1), ua.QualifiedName(label, 1), variant)
    await folder.add_variable(ua.NodeId("a: b ", 1), ua.QualifiedName("2:b ", 0), ua.Variant([], Type.Int16))
    await folder.add_variable(ua.NodeId("Grid", 1), "1:Grid", ua.Variant([[1, 2], [3, 4]], Type.Int16))


async def add_tags(server, ns, count):
    plant = await server.nodes.objects.add_folder(ua.NodeId("Plant", ns), f"{ns}:Plant")
    for index in range(count):
        if index % (TAGS_A_FOLDER * 25) == 0:
            line = await plant.add_folder(ua.NodeId(f"Line{index}", ns), f"{ns}:Line{index}")
        if index % TAGS_A_FOLDER == 0:
            folder = await line.add_folder(ua.NodeId(f"Unit{index}", ns), f"{ns}:Unit{index}")
        await folder.add_variable(ua.NodeId(f"Tag{index}", ns), f"{ns}:Tag{index}", index + 0.5)


async def main(first, second):
    logging.disable(logging.WARNING)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        url = f"opc.tcp://127.0.0.1:{probe.getsockname()[1]}/line/"
    server = Server(user_manager=Users())
    await server.init()
    server.set_endpoint(url)
    ns = await server.register_namespace("urn:example:asyncua")
    policies = ua.SecurityPolicyType
    if first == "--tags":
        server.set_security_policy([policies.NoSecurity])
        await add_tags(server, ns, int(second))
    elif first == "--values":
        server.set_security_policy([policies.NoSecurity])
        await add_plant(server, ns)
        await add_file(server, ns)
        await add_values(server)
    else:
        await server.load_certificate(first)
        await server.load_private_key(second)
        server.set_security_policy(
            [policies.NoSecurity, policies.Basic256Sha256_Sign, policies.Basic256Sha256_SignAndEncrypt,
             policies.Aes128Sha256RsaOaep_SignAndEncrypt, policies.Aes256Sha256RsaPss_SignAndEncrypt]
        )
        await add_plant(server, ns)
        await add_file(server, ns)
    async with server:
        print(url, flush=True)
        # It ends with the process that started it.
        await asyncio.to_thread(sys.stdin.read)


asyncio.run(main(*sys.argv[1:]))
