"""The add-in that Calc loads. It is copied into the .oxt, and runs in LibreOffice's own Python."""

from __future__ import annotations

import importlib
import json
from pathlib import Path
from typing import Any

import uno
import unohelper

_link = importlib.import_module("castig_calc_link")
_settings = json.loads(Path(_link.__file__ or "").with_name("castig.json").read_text(encoding="utf-8"))
_worker = _link.Link(_settings["command"], _settings["seconds"])


def _method(name: str) -> Any:
    def method(self: object, *arguments: Any) -> Any:
        result = _worker.call(name, arguments)
        return tuple(map(tuple, result)) if isinstance(result, list) else ((result,),)

    return method


def _create(context: object) -> object:
    # Not at import: while the add-in is being installed, LibreOffice does not yet know its interface.
    bases = (unohelper.Base, uno.getClass(_settings["interface"]))
    methods = {name: _method(name) for name in _settings["functions"]}
    return type("AddIn", bases, methods)()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(_create, _settings["service"], (_settings["service"],))
