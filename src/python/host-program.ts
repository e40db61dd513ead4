import { VIRTUAL_CLOCK } from "./virtual-clock.js";

/**
 * The Python side: one JSON request a line in, one JSON reply a line out. A script gets neither of those two streams,
 * so its `print` and `input` cannot break the exchange.
 */
export const HOST_PROGRAM = String.raw`
# Python puts the current folder first on its path, where a queue.py would stand in for its own module.
import sys
sys.path[:] = [path for path in sys.path if path]
import base64, io, json, os, queue, threading, traceback, types
${VIRTUAL_CLOCK}
requests = os.fdopen(os.dup(0), "r", encoding="utf-8")
replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
nowhere = os.open(os.devnull, os.O_RDWR)
for descriptor in (0, 1, 2):
    os.dup2(nowhere, descriptor)
waiting = queue.Queue()
modules = {}
printed = io.BytesIO()
sys.stdout = sys.stderr = output = io.TextIOWrapper(printed, "utf-8", "backslashreplace", write_through=True)

def read_requests():
    for line in requests:
        waiting.put(json.loads(line))
    # lot has ended, perhaps while a script loops for ever.
    os._exit(0)

def describe(error, script):
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == script]
    line = frames[-1].lineno if frames else getattr(error, "lineno", None)
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return type(error).__name__ + (": " + text if text else "") + (" (line %d of the script)" % line if line else "")

def from_json(argument):
    is_bytes = isinstance(argument, dict) and list(argument) == ["$bytes"]
    return base64.b64decode(argument["$bytes"]) if is_bytes else argument

def to_json(value):
    return base64.b64encode(value).decode() if isinstance(value, bytes) else json.JSONEncoder().default(value)

def serve(request):
    script = request["script"]
    if "now" in request:
        set_clock(request["now"])
    if "source" in request:
        module = types.ModuleType("lot_script_" + script)
        sys.modules[module.__name__] = module
        if "now" in request:
            module.__builtins__ = virtual_builtins
        exec(compile(request["source"], script, "exec"), module.__dict__)
        modules[script] = module
        return {}
    function = getattr(modules[script], request["function"], None)
    if not callable(function):
        return {"isMissing": True}
    result = function(*map(from_json, json.loads(request["args"])))
    was_text = isinstance(result, str)
    return {"text": result if was_text else json.dumps(result, default=to_json), "wasText": was_text}

threading.Thread(target=read_requests, daemon=True).start()
while True:
    request = waiting.get()
    try:
        reply = serve(request)
    except BaseException as error:
        reply = {"error": describe(error, request["script"])}
    if not printed.closed:
        reply["printed"] = printed.getvalue()[:10000].decode("utf-8", "replace")
        printed.seek(0)
        printed.truncate()
    replies.write(json.dumps(reply) + "\n")
    replies.flush()
`;
