"""The live pictures. `ALL` maps each name to a function that makes that demo."""

import importlib
import pkgutil
import sys

ALL = {}
for _info in pkgutil.iter_modules(__path__):
    if _info.name.startswith("ch"):
        try:
            _module = importlib.import_module(f"{__name__}.{_info.name}")
            ALL.update({n: getattr(_module, n) for n in getattr(_module, "__all__", ())})
        except Exception as _error:
            print(f"{_info.name} does not import: {_error!r}", file=sys.stderr)
globals().update(ALL)
