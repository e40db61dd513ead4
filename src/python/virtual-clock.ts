/**
 * Python that gives a script copies of the modules `time` and `datetime` which read lot's clock. The packages that a
 * script imports keep the real ones, since their time limits and C extensions rely on them.
 */
export const VIRTUAL_CLOCK = String.raw`
import builtins, datetime, os, time, types

clock = {"now": None}

def set_clock(milliseconds):
    if clock["now"] is None:
        os.environ["TZ"] = "UTC"
        getattr(time, "tzset", lambda: None)()
    clock["now"] = float(milliseconds) / 1000

def sleep(seconds):
    time.sleep(seconds)
    clock["now"] += seconds

def at_now(convert):
    return lambda seconds=None: convert(clock["now"] if seconds is None else seconds)

def copy_of(module, **changes):
    copy = types.ModuleType(module.__name__)
    copy.__dict__.update(module.__dict__, **changes)
    return copy

def class_like(real, **methods):
    class Like(type):
        def __instancecheck__(cls, value):
            return isinstance(value, real)
    members = {name: staticmethod(method) for name, method in methods.items()}
    members["__new__"] = lambda cls, *args, **named: real.__new__(real if cls is like else cls, *args, **named)
    like = Like(real.__name__, (real,), members)
    return like

def now(tz=None):
    moment = datetime.datetime.fromtimestamp(clock["now"], tz or datetime.timezone.utc)
    return moment if tz else moment.replace(tzinfo=None)

virtual_modules = {
    "time": copy_of(
        time, time=lambda: clock["now"], time_ns=lambda: round(clock["now"] * 1000) * 1000000, sleep=sleep,
        gmtime=at_now(time.gmtime), localtime=at_now(time.gmtime), ctime=at_now(time.ctime),
        strftime=lambda pattern, when=None: time.strftime(pattern, when or time.gmtime(clock["now"]))),
    "datetime": copy_of(
        datetime, datetime=class_like(datetime.datetime, now=now, utcnow=now, today=now),
        date=class_like(datetime.date, today=lambda: now().date())),
}

# C code imports through the builtins of its caller, but takes the module itself from sys.modules.
def virtual_import(name, *args, **named):
    module = builtins.__import__(name, *args, **named)
    return virtual_modules.get(name, module)

virtual_builtins = dict(vars(builtins), __import__=virtual_import)
`;
