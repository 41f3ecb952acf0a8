"""Words by which input that was not read is told to be part of a structure, or the user's own.

They are English, German, French, Spanish, Portuguese and Italian, and are compared as keys.
"""

from enum import Enum, StrEnum, auto

from castig_xl.reading.vocabulary.declaring import either_way, keys, phrases, words


class Topic(StrEnum):
    """Each value completes "it looks like ..."."""

    LOADS = "loads"
    AXES = "a choice of axes for loads"
    DIRECTION = "another direction for a load"
    SUPPORTS = "supports"
    SPRINGS = "elastic supports"
    HINGES = "hinges or releases"
    ONE_WAY = "one-way action"
    SHAPE = "part of the structure's shape"
    ARCS = "the shape of an arc"
    MEMBERS = "more members"
    EXTREME = "a search for an extreme"
    OWN = "the user's own"


class LoadForm(Enum):
    """The loads that are not forces."""

    MOVEMENT = auto()
    MOMENT = auto()
    TEMPERATURE = auto()
    MISFIT = auto()


def _topics(listed: dict[Topic, tuple[str, ...]]) -> dict[str, Topic]:
    return {key: topic for topic, lists in listed.items() for key in keys(*lists)}


# In these languages the noun comes first, as in "carga de viento".
_LEADING = {
    Topic.LOADS: ("charge, charges, chargement, carga, cargas, sobrecarga, carregamento, carico, carichi",),
    Topic.SUPPORTS: ("appui, appuis, apoyo, apoyos, apoio, apoios, appoggio, appoggi, vincolo, vincoli",),
    Topic.HINGES: (
        "rotule, rotules, articulation, articulations, relâchement, rótula, rótulas, articulación",
        "articulaciones, articulação, articulações, cerniera, cerniere, svincolo, svincoli",
    ),
}
LEADING_NOUNS = _topics(_LEADING)
# Said of a support or of a member's end, in a header or in a cell.
_PINNED = (
    "pin, pinned, hinge, hinged, released, gelenk, gelenkig, rotule, articulé, articulée, rótula, "
    "articulado, articulada, rotulado, cerniera, incernierato"
)
_HELD = (
    "fixed, clamped, encastre, roller, rocker, eingespannt, einspannung, festlager, loslager, encastrement, "
    "rouleau, empotrado, empotramiento, rodillo, engaste, engastado, rolete, incastro, carrello"
)
# These may be typed as one word with a noun, as in ipin and wstart.
_ENDS = "i, j, start, end"
PINNED_WORDS, HELD_WORDS = frozenset(keys(_PINNED)), frozenset(keys(_HELD))
# What a header or a title is about, if one of these is its noun.
NOUNS = LEADING_NOUNS | _topics(
    {
        Topic.LOADS: (
            "load, loads, loading, loadings, UDL, UDLs, UVL, DL, LL, SDL, gk, qk, dead, live, imposed, snow",
            "wind, pressure, surcharge, axle, axles, settlement, settlements, prestress, pretension, preload",
            "last, lasten, belastung, streckenlast, streckenlasten, linienlast, linienlasten, gleichlast",
            "einzellast, einzellasten, punktlast, knotenlast, knotenlasten, stablast, stablasten, nutzlast",
            "verkehrslast, windlast, schneelast, knotenkraft, knotenkräfte, vorspannung",
        ),
        Topic.SUPPORTS: (
            _HELD,
            "support, supports, supported, restraint, restraints, restrained, constraint, constraints",
            "constrained, fix, fixity, fixities, held, BC, BCs, boundary, rollers, lager, auflager, lagerung",
            "randbedingung, randbedingungen, soporte, restricción, restricciones, restrição, restrições",
        ),
        Topic.SPRINGS: ("spring, springs, feder, federn, ressort, resorte, muelle, mola, molla, winkler",),
        Topic.HINGES: (
            _PINNED,
            "pins, hinges, release, releases, rel, gelenke, momentengelenk, kr, pin ended, pin jointed",
            either_way("pin, hinge, rel, release", _ENDS),
        ),
        Topic.ONE_WAY: ("acts, gap, slack, unilateral",),
    }
)
PINS = frozenset(keys("pin, pins, pinned"))
# These nouns have other meanings, so the cells must bear them out.
AMBIGUOUS_NOUNS = frozenset(keys("pin, pins, rel, last, charge, charges, released, live, wind"))

_MOVEMENTS = "displacement, displacements, movement, movements, rotation, rotations"
ONE_WAY_ONLY = (
    either_way("tension, compression, tensile, compressive", "only")
    + ", no tension, no compression, one way, lift off, nur zug, nur druck, traction seule, "
    "compression seule, solo tracción, solo compresión, só tração, apenas tração, somente tração, "
    "só compressão, solo trazione, solo compressione"
)
# Runs of words that settle what a text is about, whatever its other words are.
PHRASES = _topics(
    {
        Topic.LOADS: (
            "drop height, lack of fit, initial strain, temperature change, temperature rise",
            "distributed torque",
            phrases("applied, external, nodal, point", "force, forces, moment, moments, torque"),
            either_way("prescribed, imposed, enforced, specified, support", _MOVEMENTS),
        ),
        Topic.HINGES: (phrases("end", "condition, conditions"), "rotational spring, rotational stiffness"),
        Topic.ONE_WAY: (ONE_WAY_ONLY,),
        Topic.OWN: (
            phrases("service, ambient", "temperature"),
            "air gap, fixed end moment, fixed end moments",
        ),
        Topic.SHAPE: ("path x, path y, path z, arch rise, thick arc",),
    }
)
SELF_WEIGHT = frozenset(
    keys("self weight, own weight, eigengewicht, poids propre, peso propio, peso próprio, peso proprio")
)
# With these, a note is still only an entry of self weight.
SELF_WEIGHT_WORDS = SELF_WEIGHT.union(
    keys("self, own, weight, poids, propre, peso, propio, proprio, include, yes, true, gravity, load")
)
# With a number, each is a load and no label.
INTENSITY_WORDS = frozenset(keys("UDL, UVL"))
# The force method calls its redundants so too.
RELEASES = frozenset(keys("release, releases, released"))
SUPPORT, STIFFNESS = "support", "stiffness"
END_LETTERS = frozenset(keys("i, j"))
_FORCES = "force, forces, kraft, kräfte, fuerza, fuerzas, força, forças, forza, forze"
# Nouns that count in one table only: a member's force is a result, and a node's is a load.
NOUNS_BY_TABLE = {
    "Nodes": _topics(
        {
            Topic.LOADS: (_FORCES, "P, F, Q, Fx, Fy, Fz, Px, Py, Pz, Fh, Fv, Mx, My, Mz, couple"),
            Topic.SPRINGS: ("kx, ky, kz, krx, kry, krz, kr",),
        }
    ),
    "Members": _topics(
        {
            Topic.LOADS: (
                "w, q, wx, wy, wz, qx, qy, qz, dT, misfit, distributed, temperature",
                phrases("w, q, UDL", "start, end"),
            )
        }
    ),
    "Supports": _topics(
        {
            Topic.SPRINGS: ("k, kr, stiffness, steifigkeit, raideur, rigidez, rigidezza",),
            Topic.SUPPORTS: ("free, dof, skew, slope",),
        }
    ),
    "Loads": _topics({Topic.LOADS: ("pattern, patterned",)}),
    "Find": _topics({Topic.EXTREME: ("extreme",)}),
}
# Beside a member, each is a load if it is a force. Fy is as often a yield stress.
MEMBER_FORCE_KEYS = frozenset(keys("Fx, Fy, Fz, Px, Py, Pz"))
# On a beam these are loads. On a bar they are its force, under the real loads or under a unit load.
BEAM_LOAD_KEYS = frozenset(keys("P, total load, unit load, total UDL"))
# Beside one of these, they are results too.
SECTION_FORCES = frozenset(keys("N, V, M, moment, shear"))
MASS_UNITS = words("kg, tonne, tonnes")
TORQUE, TOTAL = "torque", "total"
# With one of these, a member's load is what it carries or could carry, unless it is per length.
CARRIED = frozenset(keys("ultimate, working, squash, governing, axial"))
# With one of these, a load at a support is what the support bears.
BEARING = frozenset(keys("bearing, bearings, soil, ground, foundation, foundations, footing, footings"))
# With one of these, a member's support is against buckling sideways.
SIDEWAYS = frozenset(keys("lateral, laterally, torsional, LTB, flange"))
# Under "load type" stand labels, and under one of SIZES beside it the loads.
LABELS = frozenset(keys("type, kind, code"))
SIZES = frozenset(keys("value, magnitude, intensity"))
# Beside a node these head results, unless the model has no other loads.
RESULT_SYMBOLS = frozenset(keys("N, V, M, T, H, moment, shear"))
# Where Nodes has no y, this is likely to be it.
HEIGHTS = frozenset(keys("height, elevation, Höhe, hauteur, altura, altezza"))
# Under these, "fixed" is a rigid joint, and "pin" no support.
JOINT_WORDS = frozenset(keys("joint, joints, connection, connections"))
# Words that show which load it is.
LOAD_FORMS = {
    LoadForm.MOVEMENT: frozenset(keys(_MOVEMENTS, "settlement, settlements, dx, dy, dz, drx, dry, drz")),
    LoadForm.MOMENT: frozenset(
        keys(
            "moment, moments, couple, couples, torque, torques, Mx, My, Mz",
            "momente, momento, momentos, momenti",
        )
    ),
    LoadForm.TEMPERATURE: frozenset(keys("temperature, temperatures, dT")),
    LoadForm.MISFIT: frozenset(keys("misfit, lack of fit, initial strain")),
}
# Words that show along which axes a load may act, and to which case it belongs.
LOAD_AXES = {
    "x": frozenset(keys("x, Fx, Px, wx, qx")),
    "y": frozenset(keys("y, Fy, Py, wy, qy")),
    "z": frozenset(keys("z, Fz, Pz, wz, qz")),
    "xz": frozenset(keys("horizontal, lateral, H, Fh")),
    "yz": frozenset(keys("vertical, V, Fv, down, downward, downwards, up, upward, upwards")),
}
DEAD = "dead"
LOAD_CASES = {
    DEAD: frozenset(keys(DEAD, "D, DL, G, gk, SDL, permanent")),
    "live": frozenset(keys("live, L, LL, Q, qk, imposed, variable, nutzlast, verkehrslast, sobrecarga")),
    "wind": frozenset(keys("wind, W, WL, windlast, vent, viento, vento")),
    "snow": frozenset(keys("snow, S, SL, schnee, schneelast, neige, nieve, neve")),
}
# In a header these are symbols for any load, and no cases.
LOAD_LETTERS = frozenset(keys("w, q, g, s, d, l"))
# With one of these, a load is on top of those in Loads.
FURTHER = frozenset(keys("extra, additional, more, plus"))

# Flags in Members. Under these nouns, "yes" is the news.
COMPRESSION, MOMENT = "compression", "moment"
SENSES = frozenset(keys("tension", COMPRESSION))
FLAGGED_NOUNS = _topics(
    {Topic.ONE_WAY: ("tension, compression, cable, tie, seil, zugstab",), Topic.HINGES: ("truss, fachwerk",)}
)
# Under "takes compression", "end fixity", "rigid start" and "kr", it is "no" or 0.
ABLE = frozenset(keys("can, take, takes, carry, carries, resist, resists, allow, allows, allowed"))
FIXITY = frozenset(keys("fixity, fixities, continuous, continuity"))
RIGID = frozenset(keys("rigid, fixed, fix, biegesteif"))
END_SPRINGS = frozenset(keys("kr, rotational spring, rotational stiffness"))
FULL_FIXITY = words("full, 100, 100.0, 100%")
NOT_GIVEN = words("-, –, —, n/a, na")
NEAR_END = frozenset(keys("i, start, from, near, ipin, pini, anfang"))
FAR_END = frozenset(keys("j, end, ends, to, far, jpin, pinj, ende"))
BOTH = frozenset(keys("both, and"))
# Under Connection, these are pins.
SIMPLE_JOINTS = frozenset(keys("simple, shear, free"))
# With one of these, a title of moments stands over results or properties.
NOT_APPLIED = frozenset(
    keys(
        "bending, internal, end, support, member, beam, column, span, hogging, sagging, fixed, fixing, final",
        "distribution, diagram, envelope, design, resulting, resultant, inertia, area, second, fléchissants",
        "flectores, fletores, flettenti",
    )
)
# A catalogue heads a section's weight so, and gives it in these units or as a mass.
WEIGHT_LETTERS = ("W", "G")
CATALOGUE_WEIGHT_UNITS = words("lb/ft, kgf/m")

# A load that is said to act so is not per length of its member, or not along a global axis.
PROJECTED = frozenset(
    keys("projected, projection, on plan, plan length, per horizontal, horizontal length, projiziert")
)
PLAN = "plan"
PERPENDICULAR = frozenset(keys("perpendicular, perp, normal to, square to"))
LOCAL_AXES = frozenset(keys(phrases("local", "x, y, z, axis, axes, coordinates")))
LOCAL, NORMAL = "local", "normal"
# Under these, either of those two words is about axes.
AXES_WORDS = frozenset(
    keys("direction, dir, orientation, acts, acting, coordinate, coordinates, coord, system, frame, CS")
)
# With one of these in the header or the cell, a plan is a drawing, or the load does not act so.
NOT_OF_AXES = frozenset(keys("source, ref, drawing, drawings, shown, see, marked, not, non"))

# A header of Members that is made of these describes an arc. So do these cells, under its qualifiers alone.
ARC_WORDS = frozenset(keys("arc, curved"))
CENTRE_WORDS = frozenset(keys("centre, center"))
RADIUS_WORDS = frozenset(keys("radius, R"))
CURVE, CURVATURE = "curve", "curvature"
ARC_QUALIFIERS = frozenset(
    keys(
        "of, is, x, y, z, node, point, member, curve, curvature, circle, circular, bend, mean, plan",
        "geometry, path",
    )
)
_ARCS = "arc, curved, curve, curved beam, circular arc"
ARC_ENTRIES = frozenset(keys(_ARCS))
# As a member's type. Elsewhere these may be a section, or the role of straight members.
ARC_TYPES = f"{_ARCS}, arch, ring, quarter circle, semicircle"
STRAIGHT = frozenset(keys("straight, inf, infinite, infinity")) | {""}

# Words that only say which, where or what kind.
PREPOSITIONS = frozenset(keys("at, on, of, from, to, in, per, for, due, over, am, an, bei, auf"))
QUALIFIERS = PREPOSITIONS.union(
    JOINT_WORDS,
    keys(
        "a, b, i, j, x, y, z, rx, ry, rz, ux, uy, uz, the, and, is, has, with, plus, add, also, both, all",
        "start, end, ends, near, far, left, right, top, bottom, first, second, mid, middle, midspan, centre",
        "center, span, tip, node, nodes, member, members, element, bar, beam, type, kind, condition",
        "conditions, flag, flags, code, value, values, magnitude, intensity, position, location, angle",
        "direction, dir, up, down, upward, downward, upwards, downwards, vertical, horizontal, lateral",
        "uniform, uniformly, distributed, line, point, concentrated, triangular, extra, additional, more",
        "internal, moment, rotation, rot, stiffness, constant, table, data, list, free, rigid",
        "ended, jointed",
        "anfang, ende, links, rechts, knoten, stab, début, fin, inicio, fim, inizio, fine",
    ),
)
# A text with one of these in it is about results, checks, parts or prices.
CHECK_WORDS = frozenset(
    keys(
        "capacity, resistance, strength, utilisation, utilization, util, ratio, stress, stresses, allowable",
        "permissible, safe, critical, buckling, euler, limit, check, checks",
    )
)
OWN_WORDS = CHECK_WORDS.union(
    keys(
        "result, results, reaction, reactions, R, RA, RB, Rv, Rh, answer, answers, expected, hand, calc",
        "comparison, verification, validation, lab, experiment",
        "calculated, computed, measured, test, total, sum, max, maximum, min, minimum, peak, failure, yield",
        "collapse, breaking, rated, proof, plastic, unit, dummy, virtual, factor, energy, flow, EA, AE, EI",
        "weight, weights, wt, mass, cost, costs, price, material, grade, supplier, diameter, dia, size",
        "weld, width, note, notes, comment, comments, remark, remarks, description, source, ref, reference",
        "gewicht, poids, peso, kosten, coût, costo, custo, preis, prix, precio, preço, prezzo",
        "auflagerkraft, auflagerkräfte, réaction, réactions, reacción, reacciones, reação, reações, reazione",
        "reazioni, admissible, admisible, admissível, ammissibile, critique, crítica, critico, zulässige",
    )
)
# A cell with one of these, and no more, says that there is nothing.
NOTHING = frozenset(keys("none, nil, na, nein, non, não, keine, off"))
AGREEING = frozenset(keys("ja, oui, sí, sim"))
# As a member's end or a joint, these are what a beam has anyway.
CONTINUOUS = frozenset(keys("rigid, continuous, welded, biegesteif"))
END_CONDITIONS = CONTINUOUS.union(PINNED_WORDS, HELD_WORDS, RELEASES, keys("fix, free, moment"))

# Headers over the nodes or members that a table is about, and over positions along a structure.
NODE_WORDS = frozenset(keys("node, nodes, joint, point, knoten, noeud, nœud, nodo, nudo"))
SUBJECTS = NODE_WORDS.union(
    keys("member, members, element, elem, bar, beam, id, stab, barre, poutre, barra, viga, elemento, asta")
)
# These say which row it is, and nothing about the structure.
NO_VALUE_KEYS = frozenset(
    keys("case, load case, name, label, item, item no, no, nr, number, from, to, length")
)
POSITIONS = frozenset(keys("x, at, position, distance, location, offset, spacing"))
