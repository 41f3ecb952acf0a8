"""Scripts that call a release's commands still run."""

import json
import math
import shutil

import click

from tests.released.commands import command, printed, printed_json, run
from tests.released.pins import assert_honours, in_order, on_every, on_every_release, read, tolerance_of


def assert_accepts(parameter, pinned):
    """It takes all that it took, and means the same when left out."""
    facts = parameter.to_info_dict()
    # Click's own mark for "no default" differs between its versions.
    is_given = isinstance(parameter.default, str | int | float) and parameter.default is not False
    assert (parameter.default if is_given else None) == pinned["default"]
    assert (0 if facts.get("is_flag") else parameter.nargs) == pinned["values"]
    assert parameter.multiple == pinned["repeats"]
    assert pinned["required"] or not parameter.required
    limits = {key: value for key, value in facts["type"].items() if value is not None}
    assert limits.get("min", -math.inf) <= pinned.get("min", -math.inf)
    assert limits.get("max", math.inf) >= pinned.get("max", math.inf)
    if "choices" in limits:
        assert set(pinned["choices"]) <= set(limits["choices"])


@on_every("commands.json", "commands")
def test_a_command_keeps_its_arguments_and_options(release, name, pinned):
    parameters = command(*name.split()).params
    arguments = [each for each in parameters if isinstance(each, click.Argument)]
    options = {flag: each for each in parameters if each not in arguments for flag in each.opts}
    kept = arguments[: len(pinned["arguments"])]
    assert [each.human_readable_name for each in kept] == [each["name"] for each in pinned["arguments"]]
    assert pinned["options"].keys() <= options.keys()
    pairs = [*zip(kept, pinned["arguments"], strict=True)]
    pairs += [(options[flag], old) for flag, old in pinned["options"].items()]
    for new, old in pairs:
        assert_accepts(new, old)
    known = [new for new, _ in pairs]
    assert [each.name for each in parameters if each.required and each not in known] == []


@on_every("commands.json", "runs", named_by="line")
def test_a_run_keeps_its_exit_code_and_its_json(release, name, pinned, desk):
    shutil.copytree(release / "models", desk, dirs_exist_ok=True)
    code, output = run(*name.split())
    assert code == pinned["exit"]
    if "json" in pinned:
        assert_honours(json.loads(output), pinned["json"], tolerance_of(name))


@on_every_release
def test_the_library_keeps_its_exercises(release):
    pinned = {each["name"]: each for each in read(release, "commands.json")["library"]}
    today = {each["name"]: each for each in printed_json("castig", "exercises")}
    assert in_order(pinned, today)
    assert [name for name in pinned if not pinned[name].keys() <= today[name].keys()] == []


@on_every_release
def test_the_examples_keep_their_names(release):
    listed = {line.split()[0] for line in printed("castig", "new").splitlines() if line.strip()}
    assert set(read(release, "commands.json")["examples"]) <= listed
