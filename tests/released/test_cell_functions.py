"""Saved formulas and installed add-ins get the results that they got. test_python has the argument order."""

import json
import subprocess
import sys

from castig_xl import udfs
from tests.lti.servers import PATIENCE
from tests.released.pins import assert_honours, on_every, on_every_release, read, tolerance_of


@on_every("cell-functions.json", "functions")
def test_an_example_gives_its_result(release, name, pinned):
    ranges = read(release, "cell-functions.json")["ranges"]
    arguments = [ranges[each["rows of"]] if isinstance(each, dict) else each for each in pinned["example"]]
    assert_honours(getattr(udfs, name)(*arguments), pinned["result"], tolerance_of(name))


@on_every_release
def test_the_worker_answers_an_installed_calc_add_in(release):
    pinned = read(release, "calc-worker.json")
    requests = "".join(json.dumps(each["request"]) + "\n" for each in pinned["exchange"])
    output = subprocess.check_output(
        [sys.executable, *pinned["python"]], input=requests.encode(), timeout=PATIENCE
    )
    assert_honours(list(map(json.loads, output.splitlines())), [each["reply"] for each in pinned["exchange"]])
