"""The tables of the unit-load and force methods, as the hand solutions fill them in.

`statics(write, *loads)` finds a column's forces in turn. `rows` has each row's L/AE, or a segment's 1/EI.
"""


def filled(s, column, statics, *loads):
    written = {}

    def write(row, value):
        written[row] = s(f"{column}:{row}", value)
        return written[row]

    statics(write, *loads)
    return written


def work(s, first, second, row, rows):
    both = s.integral(row, first[row], second[row]) if "/" in row else first[row] * second[row]
    return both * s.note(rows[row])


def total_work(s, first, second, rows):
    return s.total(*(work(s, first, second, row, rows) for row in rows))


def products(s, name, forces, rates, rows):
    return sum(s(f"product {name}:{row}", work(s, forces, rates, row, rows)) for row in rows)


def deflection(s, name, statics, rows, loads, unit_loads):
    forces, rates = filled(s, "force", statics, *loads), filled(s, f"unit {name}", statics, *unit_loads)
    return s(f"answer:{name}", products(s, name, forces, rates, rows))


def one_redundant(s, released, rates, rows, free=0, imposed=0):
    f = s("flexibility:1,1", total_work(s, rates, rates, rows))
    return s("redundant:1", (imposed - s("gap:1", total_work(s, released, rates, rows) + free)) / f)


def force_method(s, statics, rows, load, start=0, rate=1, **movements):
    """For `statics(write, load, force)`, where the force is `start + rate·X`. Gives that force."""
    released, rates = filled(s, "released", statics, load, start), filled(s, "rate 1", statics, 0, rate)
    return start + rate * one_redundant(s, released, rates, rows, **movements)
