"""The process that answers Calc from Castig's own environment, one line of JSON for each call.

Installed add-ins start it by this module's name, which must therefore never change.
"""

import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from castig_xl.functions import CellFunction, cell_functions
from castig_xl.functions.arguments import FAILURE, as_rows
from castig_xl.functions.models import solved
from castig_xl.functions.results import Result
from castig_xl.hosts.calc.link import PROTOCOL
from castig_xl.model.model import Model
from castig_xl.reading import case_name, member_index, node_index

# The optional arguments that name something in the model, each with the readers of such a name.
_NAMING: dict[str, tuple[Callable[[Model, float], object], ...]] = {
    "load_case": (case_name,),
    "member": (member_index,),
    "members": (member_index,),
    "relative_to": (node_index,),
    "where": (node_index, member_index),
    "question": (lambda model, _: [each.name for each in model.questions].index("0"),),
}


def answer(function: CellFunction, arguments: list[Any]) -> Result:
    """Calc sends a blank cell as 0. An optional 0 is a blank, unless it is a number or a name in use."""

    def meant(position: int, cell: Any) -> Any:
        argument = function.argument_at(position)
        if cell != 0 or not argument.optional or argument.kind.is_number:
            return cell
        for find in _NAMING.get(argument.name, ()):
            with suppress(Exception):  # a fault in the model is for the function itself to report
                find(solved(as_rows(arguments[0])).solution.model, cell)
                return cell
        return None

    return function(*(meant(position, cell) for position, cell in enumerate(arguments)))


def _reply(request: dict[str, Any], ranges: dict[int, Any]) -> Any:
    if "call" not in request:
        cell_functions()
        return PROTOCOL
    arguments = []
    for argument in request["arguments"]:
        if isinstance(argument, dict):
            if "rows" in argument:
                ranges[argument["slot"]] = tuple(map(tuple, argument["rows"]))
            argument = ranges[argument["slot"]]
        arguments.append(argument)
    for slot in ranges.keys() - request["keep"]:
        del ranges[slot]
    if request["call"] not in cell_functions():
        return f'{FAILURE} This release of Castig has no {request["call"]}. Run "castig install calc".'
    return answer(cell_functions()[request["call"]], arguments)


def serve() -> None:
    """Answer until Calc closes the pipe."""
    ranges: dict[int, Any] = {}
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # whatever a library prints must not pass for a reply
        for line in sys.stdin.buffer:
            replies.write(json.dumps(_reply(json.loads(line), ranges)).encode() + b"\n")
            replies.flush()


if __name__ == "__main__":
    serve()
