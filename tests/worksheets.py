"""Worksheets for tests: typed as text, or drawn at random."""

import csv
import json
import random
from itertools import combinations
from pathlib import Path

import sympy

from castig_xl.reading import parse_expression

DATA = Path(__file__).parent / "data"


def rows_of(text):
    """`|` ends a row, and so does a new line; each new line also starts a new table."""
    lines = (row.strip() for line in text.strip().splitlines() for row in (*line.split("|"), ""))
    return list(csv.reader(lines))


def file_rows(name):
    (path,) = DATA.glob(f"*/{name}.csv")
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def known_cases():
    folders = (DATA / "cases", DATA / "pitfalls")
    return {k: v for f in folders for k, v in json.loads((f / "expected.json").read_text("utf-8")).items()}


def exact(text):
    return parse_expression(str(text)).exact()


def at_values(value, values):
    value = sympy.S(value)
    return float(
        value.xreplace({symbol: sympy.Float(values[symbol.name], 30) for symbol in value.free_symbols})
    )


def tables_to_rows(tables):
    """From {title: [dict per row]}."""
    rows = []
    for title, records in tables.items():
        if records:
            headers = list(dict.fromkeys(key for record in records for key in record))
            rows += [[title], headers, *([record.get(key) for key in headers] for record in records), []]
    return rows


def random_frame(seed, space=False, extras=False, nodes=5):
    """A stable frame: a tree of beams from a fixed node, with more beams and bars across it.

    `extras` adds what PyNite cannot do: arcs, tapers, shear, rigid terms, inclined supports and strains.
    """
    draw = random.Random(seed)

    def number(low, high):
        return round(draw.uniform(low, high), 2)

    axes = "xyz" if space else "xy"
    points = [{"node": f"N{k}", **{a: number(-5, 5) for a in axes}} for k in range(nodes)]
    tree = [(draw.randrange(k), k) for k in range(1, nodes)]
    across = draw.sample(
        [pair for pair in combinations(range(nodes), 2) if pair not in tree], min(3, nodes - 2)
    )
    members, loads = [], []
    for k, pair in enumerate(tree + across):
        i, j = draw.sample(pair, 2)
        length = sum((points[i][a] - points[j][a]) ** 2 for a in axes) ** 0.5
        member = {
            "member": f"M{k}",
            "from": f"N{i}",
            "to": f"N{j}",
            "type": "beam",
            "E": 2e5,
            "A": number(1, 5),
        }
        members.append(member)
        case = draw.choice(["dead", "live"])
        if extras and draw.random() < 0.4:
            member["alpha"] = 1e-5
            loads.append(
                {"case": case, "member": f"M{k}", "dT": number(-30, 30), "misfit": number(-1, 1) / 1000}
            )
        if pair in across and draw.random() < 0.4:
            member["type"] = "bar"
            continue
        member["Iz"] = number(0.1, 0.9)
        if space:
            member |= {
                "G": 8e4,
                "Iy": number(0.1, 0.9),
                "J": number(0.1, 0.9),
                "roll": draw.choice([0, 0, 30, -70]),
            }
        if pair in across:
            member["hinge"] = draw.choice([None, "from", "to", "both"])
        if extras:
            feature = draw.choice(["arc", "taper", "shear", "rigid", "gradient", None])
            member |= {
                "arc": {"sweep": draw.choice([-250, -90, 40, 120])},
                "taper": {"Iz": f"{member['Iz']}*(1+xi)^2"},
                "shear": {"G": 8e4, "shear factor": 1.2},
                "rigid": {"A": None} if "alpha" not in member else {},
                "gradient": {"alpha": 1e-5, "depth": 0.4},
                None: {},
            }[feature]
            if feature == "gradient":
                loads.append(
                    {"case": case, "member": f"M{k}", "dT top": number(0, 9), "dT bottom": number(9, 20)}
                )
        on = {"case": case, "member": f"M{k}", "axes": draw.choice(["global", "local"])}
        forces = ["Fx", "Fy", "Fz", "Mx", "My", "Mz"] if space else ["Fx", "Fy", "Mz"]
        if draw.random() < 0.6:
            loads.append(on | {"at": round(number(0.1, 0.9) * length, 3), draw.choice(forces): number(-9, 9)})
        if draw.random() < 0.6:
            w = "w" + draw.choice(axes)
            extent = (
                {"start": round(0.2 * length, 3), "end": round(0.7 * length, 3)}
                if draw.random() < 0.5
                else {}
            )
            projected = {"axes": "projected"} if extras and draw.random() < 0.3 else {}
            loads.append(on | extent | projected | {w: number(-5, 5), f"{w} end": number(-5, 5)})
    supports = [{"node": "N0", "type": "fixed"}, {"node": f"N{nodes - 1}", "type": "roller"}]
    supports.append({"node": "N1", "kx": number(100, 900)})
    if extras:
        supports[1]["angle"] = draw.choice([0, 30, -50])
    for point in points[1:]:
        forces = ["Fx", "Fy", "Fz", "Mx", "My", "Mz"] if space else ["Fx", "Fy", "Mz"]
        loads.append({"case": "live", "node": point["node"], draw.choice(forces): number(-20, 20)})
    loads.append({"case": "dead", "node": f"N{nodes - 1}", "dy": number(-1, 1) / 1000})
    return {"Nodes": points, "Members": members, "Supports": supports, "Loads": loads}


def flat_frame(seed):
    """A plane frame with every feature, and with the stiffnesses that a space model would need.

    One beam is vertical, up or down, and one is level and drawn towards -x.
    """
    tables, draw = random_frame(seed, extras=True), random.Random(seed)
    first = tables["Nodes"][0]
    tables["Nodes"].append(first | {"node": "post", "y": first["y"] + draw.choice([-3, 3])})
    tables["Nodes"].append(first | {"node": "arm", "x": first["x"] - 2})
    for tip in ("post", "arm"):
        name = f"M{len(tables['Members'])}"
        beam = {"member": name, "from": "N0", "to": tip, "type": "beam", "E": 2e5, "A": 2, "Iz": 0.5}
        tables["Members"].append(beam | {"alpha": 1e-5, "depth": 0.4})
        tables["Loads"].append({"case": "dead", "member": name, "wy": 2, "axes": "local"})
        tables["Loads"].append({"case": "dead", "member": name, "dT top": 5, "dT bottom": 25})
    for member in tables["Members"]:
        if member["type"] == "beam":
            member |= {"G": 8e4, "Iy": round(draw.uniform(0.03, 0.09), 2), "J": 0.3}
    return tables
