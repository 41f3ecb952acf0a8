"""The classic sizing benchmarks, in kips, inches and pounds of weight, and a large braced grid."""

from itertools import pairwise
from pathlib import Path


def worksheet(nodes, bars, pins, loads, limits, modulus=10_000, density=0.1, least=0.1, area=1.0):
    """`bars` are (from, to, group), `loads` (case, node, Fx, Fy, Fz) and `limits` rows of Limits."""
    return [
        *(["Nodes"], ["node", "x", "y", "z"], *([name, *point] for name, point in nodes.items()), []),
        *(["Members"], ["member", "from", "to", "group", "E", "A", "density", "A min"]),
        *([k, *bar, modulus, area, density, least] for k, bar in enumerate(bars, 1)),
        *([], ["Supports"], ["node", "type"], *([node, "pin"] for node in pins), []),
        *(["Loads"], ["case", "node", "Fx", "Fy", "Fz"], *map(list, loads), []),
        *(["Limits"], ["quantity", "limit", "node", "direction", "member"], *map(list, limits)),
    ]


def three_bars():
    """Schmit's truss, symmetric, under a load along either outer bar."""
    nodes = {1: (-100, 100), 2: (0, 100), 3: (100, 100), 4: (0, 0)}
    loads = [("left", 4, -(2**0.5), -(2**0.5)), ("right", 4, 2**0.5, -(2**0.5))]
    bars = [(1, 4, "outer"), (2, 4, None), (3, 4, "outer")]
    return worksheet(nodes, bars, (1, 2, 3), loads, [("stress", 2)], density=1, least=None)


def ten_bars(case=1, limits=(("deflection", 2), ("stress", 25)), **options):
    nodes = {1: (720, 360), 2: (720, 0), 3: (360, 360), 4: (360, 0), 5: (0, 360), 6: (0, 0)}
    bars = [(int(a), int(b), None) for a, b in ["53", "31", "64", "42", "34", "12", "54", "63", "32", "41"]]
    forces = {2: -100, 4: -100} if case == 1 else {2: -150, 4: -150, 1: 50, 3: 50}
    loads = [(None, node, 0, force) for node, force in forces.items()]
    return worksheet(nodes, bars, (5, 6), loads, limits, **options)


def seventeen_bars():
    nodes = {2 * k + side + 1: (100 * k, 100 * side) for k in range(4) for side in (0, 1)} | {9: (400, 0)}
    ends = "24 23 13 34 46 45 35 56 68 67 57 78 89 79 14 36 58"
    bars = [(int(a), int(b), None) for a, b in ends.split()]
    limits = [("deflection", 2), ("stress", 50)]
    return worksheet(nodes, bars, (1, 2), [(None, 9, 0, -100)], limits, 30_000, 0.268)


def twenty_five_bars(one_case=False):
    square = [(-1, 1), (1, 1), (1, -1), (-1, -1)]
    points = [(-37.5, 0, 200), (37.5, 0, 200), *((37.5 * x, 37.5 * y, 100) for x, y in square)]
    points += [(100 * x, 100 * y, 0) for x, y in square]
    groups = [
        "12",
        "14 23 15 26",
        "25 24 13 16",
        "36 45",
        "34 56",
        "3a 67 49 58",
        "38 47 69 5a",
        "37 48 59 6a",
    ]
    bars = [(int(a, 16), int(b, 16), f"g{g}") for g, group in enumerate(groups) for a, b in group.split()]
    nodes, pins = dict(enumerate(points, 1)), (7, 8, 9, 10)
    if one_case:
        loads = [(None, 1, 1, -10, -10), (None, 2, 0, -10, -10), (None, 3, 0.5, 0, 0), (None, 6, 0.6, 0, 0)]
        return worksheet(nodes, bars, pins, loads, [("deflection", 0.35), ("stress", 40)])
    loads = [("a", 1, 0, 20, -5), ("a", 2, 0, -20, -5), ("b", 1, 1, 10, -5), ("b", 2, 0, 10, -5)]
    loads += [("b", 3, 0.5, 0, 0), ("b", 6, 0.5, 0, 0)]
    crushing = (35.092, 11.590, 17.305, 35.092, 35.092, 6.759, 6.959, 11.082)
    limits = [("deflection", 0.35), ("tension", 40)]
    limits += [("compression", crushing[int(bar[2][1])], None, None, k) for k, bar in enumerate(bars, 1)]
    return worksheet(nodes, bars, pins, loads, limits, least=0.01)


def fifty_two_bars():
    """In newtons, millimetres and kilograms."""
    nodes = {4 * level + k + 1: (2000 * k, 3000 * level) for level in range(5) for k in range(4)}
    bars = []
    for low in (1, 5, 9, 13):
        bars += [(low + k, low + k + 4, f"post{low}") for k in range(4)]
        bars += [(low + k + j, low + k + 5 - j, f"brace{low}") for k in range(3) for j in (0, 1)]
        bars += [(low + k + 4, low + k + 5, f"floor{low}") for k in range(3)]
    loads = [(None, node, 100_000, 200_000) for node in range(17, 21)]
    return worksheet(nodes, bars, (1, 2, 3, 4), loads, [("stress", 180)], 207_000, 7.86e-6, None)


def seventy_two_bars():
    square = [(0, 0), (120, 0), (120, 120), (0, 120)]
    nodes = {4 * level + k + 1: (x, y, 60 * level) for level in range(5) for k, (x, y) in enumerate(square)}
    bars = []
    for level in range(4):
        for k in range(4):
            low, beside = 4 * level + k + 1, 4 * level + (k + 1) % 4 + 1
            bars += [(low, low + 4, f"leg{level}"), (low + 4, beside + 4, f"ring{level}")]
            bars += [(low, beside + 4, f"brace{level}"), (beside, low + 4, f"brace{level}")]
        bars += [(4 * level + k, 4 * level + k + 2, f"plan{level}") for k in (5, 6)]
    loads = [("a", 17, 5, 5, -5), *(("b", node, 0, 0, -5) for node in range(17, 21))]
    limits = [("stress", 25), *(("deflection", 0.25, node, way) for node in range(17, 21) for way in "xy")]
    return worksheet(nodes, bars, (1, 2, 3, 4), loads, limits)


def two_hundred_bars():
    """Five storeys of two tiers, in 29 groups, with stress limits only."""
    nodes, tiers = {}, []
    for tier in range(11):
        tiers.append([len(nodes) + 1 + k for k in range(9 if tier % 2 else 5)])
        nodes |= {node: (k * (120 if tier % 2 else 240), -144 * tier) for k, node in enumerate(tiers[-1])}
    nodes |= {76: (240, -1800), 77: (720, -1800)}
    bars = []
    for storey in range(5):
        top, middle, bottom = tiers[2 * storey : 2 * storey + 3]
        bars += [(a, b, f"floor{storey}") for a, b in pairwise(top)]
        for side, name in ((top, "upper"), (bottom, "lower")):
            bars += [(node, middle[2 * k], f"{name}{storey}") for k, node in enumerate(side)]
            bars += [(side[k + j], middle[2 * k + 1], f"brace{storey}") for k in range(4) for j in (0, 1)]
        bars += [
            (a, b, "outer" if k in (0, 7) else f"tie{storey}") for k, (a, b) in enumerate(pairwise(middle))
        ]
    bars += [(a, b, "floor5") for a, b in pairwise(tiers[10])]
    bars += [(71, 76, "splay"), (73, 76, "splay"), (73, 77, "splay"), (75, 77, "splay")]
    bars += [(72, 76, "foot"), (74, 77, "foot")]
    wind = [(tier[0], 1, 0) for tier in tiers]
    weight = [(node, 0, -10) for tier in tiers for node in (tier if len(tier) == 5 else tier[::2])]
    cases = {"wind": wind, "weight": weight, "both": wind + weight}
    loads = [(case, *load) for case, forces in cases.items() for load in forces]
    return worksheet(nodes, bars, (76, 77), loads, [("stress", 10)], 30_000, 0.283)


def braced_grid(bays, storeys, stress=None):
    """A cross-braced cantilever of bays × (4 storeys + 1) bars, with two cases and three deflections."""
    nodes = {f"n{i}_{j}": (100 * i, 100 * j) for i in range(bays + 1) for j in range(storeys + 1)}
    steps = ((0, 0, 1, 0), (0, 0, 1, 1), (0, 1, 1, 0), (1, 0, 1, 1))
    pairs = [
        (f"n{i + a}_{j + b}", f"n{i + c}_{j + d}")
        for i in range(bays)
        for j in range(storeys + 1)
        for a, b, c, d in steps
    ]
    bars = [(start, end, None) for start, end in pairs if start in nodes and end in nodes]
    tip, corner, middle = f"n{bays}_0", f"n{bays}_{storeys}", f"n{bays // 2}_0"
    loads = [("hang", f"n{i}_0", 0, -10) for i in range(1, bays + 1)] + [("pull", corner, 150, -40)]
    reach = bays**2 / storeys / 12
    limits = [("deflection", reach, tip, "y"), ("deflection", reach / 2.5, middle, "y")]
    limits += [("deflection", reach / 5, corner, "x"), *([("stress", stress)] if stress else [])]
    return worksheet(nodes, bars, [f"n0_{j}" for j in range(storeys + 1)], loads, limits)


def with_areas_listed(rows, areas):
    return [*rows, [], ["Sections"], ["name", "A"], *([f"S{k}", area] for k, area in enumerate(areas))]


TEN_BAR_AREAS = """
1.62 1.80 1.99 2.13 2.38 2.62 2.63 2.88 2.93 3.09 3.13 3.38 3.47 3.55 3.63 3.84 3.87 3.88
4.18 4.22 4.49 4.59 4.80 4.97 5.12 5.74 7.22 7.97 11.5 13.5 13.9 14.2 15.5
16.0 16.9 18.8 19.9 22.0 22.9 26.5 30.0 33.5"""
FIFTY_TWO_BAR_AREAS = """
71.613 90.968 126.451 161.29 198.064 252.258 285.161 363.225 388.386 494.193 506.451 641.289 645.16
792.256 816.773 939.998 1008.385 1045.159 1161.288 1283.868 1374.191 1535.481 1690.319 1696.771 1858.061
1890.319 1993.544 2019.351 2180.641 2238.705 2290.318 2341.931 2477.414 2496.769 2503.221 2696.769
2722.575 2896.768 2961.284 3096.768 3206.445 3303.219 3703.218 4658.055 5141.925 5503.215 5999.988
6999.986 7419.34 8709.66 8967.724 9161.272 9999.98 10322.56 10903.2 12129.01 12838.68 14193.52 14774.16
15806.42 17096.74 18064.48 19354.8 21612.86"""
TENTHS = [k / 10 for k in range(1, 35)]

# The worksheet, and the least weight reported for it. docs/design-office.md says where each comes from.
BENCHMARKS = {
    "3 bars": (three_bars, 263.896),
    "10 bars": (ten_bars, 5060.85),
    "10 bars, case 2": (lambda: ten_bars(2), 4676.92),
    "25 bars": (twenty_five_bars, 545.16),
    "72 bars": (seventy_two_bars, 379.62),
    "10 bars, 42 sections": (lambda: with_areas_listed(ten_bars(), TEN_BAR_AREAS.split()), 5490.74),
    "25 bars, 34 sections": (lambda: with_areas_listed(twenty_five_bars(one_case=True), TENTHS), 484.85),
    "52 bars, 64 sections": (
        lambda: with_areas_listed(fifty_two_bars(), FIFTY_TWO_BAR_AREAS.split()),
        1902.605,
    ),
    "72 bars, 32 sections": (lambda: with_areas_listed(seventy_two_bars(), TENTHS[:32]), 385.54),
}


TEN_BARS = Path(__file__).parents[1] / "data" / "sizing" / "ten-bars.csv"
