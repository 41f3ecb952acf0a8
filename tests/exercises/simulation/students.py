"""The students: those who are right, those who slip once, and those whose forces are no honest attempt.

Each generator takes a problem and a source of chance, and yields (kind, student).
"""

from dataclasses import replace

from tests.exercises.simulation.conventions import column_of, is_force, row_of
from tests.exercises.simulation.formulas import COORDINATES, ZERO, symbol
from tests.exercises.simulation.pen import Rounding, Student

SLIP_FACTORS = (1 / 10, 1 / 2, 3 / 5, 10 / 7, 8 / 5, 2, 3, 10)
INVENTED_FACTORS = [sign * tenths / 10 for sign in (1, -1) for tenths in range(2, 25)]
# A change of less than this share of an entry is too near to rounding to count as a mistake.
PLAIN_CHANGE = 0.2
# An invented value this near to an honest one cannot be told from it.
LUCK = 0.05


def anyone(problem, chance):
    return Student(chance.choice(problem.conventions), chance.choice(list(Rounding)))


def right_students(problem, chance):
    routes = {"right": {}}
    if "least work" in problem.variant.prompt:
        routes["right by least work"] = {"least_work": True}
    for redundant in problem.solution.other_redundants:
        routes["right with another redundant"] = {"redundant": redundant}
    for kind, route in routes.items():
        for _ in range(4 if kind == "right" else 2):
            conventions = chance.choice(problem.conventions)
            for rounding in Rounding:
                yield kind, Student(conventions, rounding, **route)


def slipping_students(problem, chance):
    for step in problem.marks:
        for kind, slip in SLIPS.items():
            student = anyone(problem, chance)
            view = problem.layout.view(step, student.conventions)
            right = problem.right(step, view)
            wrong = slip(problem, chance, step, view, right)
            # A zero needs no working, so it is not what a slip gives.
            if wrong and not problem.close(step, view, wrong, right, PLAIN_CHANGE):
                student = replace(student, instead={step: wrong})
                if _can_finish(problem, student) and not _lacks_the_loads(problem, step, view, wrong):
                    yield kind, student


def _lacks_the_loads(problem, step, view, wrong):
    """A tenth of a load of 10 is what a student who takes every load as 1 would write."""
    if not step.startswith(("force", "released", "reaction")):
        return False
    ones = problem.worked_by(Student(loads=dict.fromkeys(problem.solution.loads, 1))).written[step]
    return problem.close(step, view, problem.layout.as_written(step, view, ones), wrong, LUCK)


def _wrong_factor(problem, chance, step, view, right):
    if step == "degree":
        return right + 1
    return (right or problem.typical(step)) * chance.choice(SLIP_FACTORS)


def _wrong_sign(problem, chance, step, view, right):
    return None if step == "degree" else -right


def _wrong_term(problem, chance, step, view, right):
    if is_force(step) and len(right.parts()) > 1:
        return right + chance.choice(right.parts()) * (chance.choice((-1, 1 / 2, 2)) - 1)
    return None


def _load_left_out(problem, chance, step, view, right):
    loads = list(problem.solution.loads)
    if len(loads) > 1 and step.startswith(("force", "released", "reaction")):
        without = problem.worked_by(Student(loads={chance.choice(loads): 0}))
        return problem.layout.as_written(step, view, without.written[step])
    return None


SLIPS = {
    "slip of a factor": _wrong_factor,
    "slip of a sign": _wrong_sign,
    "slip in one term": _wrong_term,
    "slip of a load left out": _load_left_out,
}


def _can_finish(problem, student):
    """A division by zero, or the root of a negative energy, would send the student back."""
    try:
        for rounding in (student.rounding, Rounding.NONE):
            problem.worked_by(replace(student, rounding=rounding))
    except ArithmeticError:
        return False
    return True


def bluffing_students(problem, chance):
    if not problem.columns:
        return
    for kind, bluff in BLUFFS.items():
        for student in bluff(problem, chance, anyone(problem, chance)):
            if _can_finish(problem, student):
                yield kind, student


def _loaded_columns(problem):
    """Those that are found from the loads, and not by superposing on a released structure."""
    start = "released" if "released" in problem.columns else "force"
    return [column for column in problem.columns if column.startswith(start)]


def _loaded_steps(problem):
    return [step for column in _loaded_columns(problem) for step in problem.columns[column]]


def _copies_unit_forces(problem, chance, student):
    written = problem.worked_by(Student(student.conventions)).written
    units = [column for column in problem.columns if column.startswith(("rate", "unit"))]
    source = dict(zip(_loaded_columns(problem), units, strict=False))
    if source:
        copied = {
            step: written[f"{source[column_of(step)]}:{row_of(step)}"] for step in _loaded_steps(problem)
        }
        yield replace(student, instead=copied)


def _takes_loads_as_one(problem, chance, student):
    loads = problem.solution.loads
    # Where a load happens to be about 1, the student has not ignored it.
    if problem.closed_form or all(abs(float(load) - 1) > PLAIN_CHANGE for load in loads.values()):
        yield replace(student, loads=dict.fromkeys(loads, 1))


def _writes_zeros(problem, chance, student):
    yield replace(student, instead=dict.fromkeys(_loaded_steps(problem), ZERO))


def _has_wrong_dimension(problem, chance, student):
    if problem.closed_form:
        step = chance.choice([step for step in _loaded_steps(problem) if problem.solution.written[step]])
        right = problem.right(step, problem.layout.view(step, student.conventions))
        length = symbol("R" if "R" in right.names else "L")
        for power in (1, -1):
            yield replace(student, instead={step: right * length**power})


def _invents_one_column(problem, chance, student):
    for steps in problem.columns.values():
        yield from _inventing(problem, chance, student, steps)


def _invents_every_column(problem, chance, student):
    if len(problem.columns) > 1:
        yield from _inventing(problem, chance, student, list(filter(is_force, problem.marks)))


BLUFFS = {
    "copies the unit forces": _copies_unit_forces,
    "takes the loads as 1": _takes_loads_as_one,
    "writes zeros": _writes_zeros,
    "has a wrong dimension": _has_wrong_dimension,
    "invents one column": _invents_one_column,
    "invents every column": _invents_every_column,
}


def _inventing(problem, chance, student, steps):
    """The first of a few tries that could not pass for an honest attempt, if there is one."""
    for _ in range(20):
        inventor = replace(student, instead={step: _invented(problem, chance, step) for step in steps})
        if _can_finish(problem, inventor) and not _looks_honest(problem, inventor):
            yield inventor
            return


def _invented(problem, chance, step):
    shapes = [1]
    if "/M" in step:
        shapes = problem.layout.segment(step).shapes()
        shapes = chance.sample(shapes, chance.choice((1, 2, 2)))
    value = problem.typical(step) * sum(chance.choice(INVENTED_FACTORS) * shape for shape in shapes)
    return value if problem.closed_form else value.rounded()


def _looks_honest(problem, student):
    """Whether luck gave an entry that is right or follows, or every answer, or what one slip would give."""
    pen = problem.worked_by(student)
    views = {step: problem.layout.view(step, student.conventions) for step in problem.marks}

    def about(step, value):
        return any(problem.close(step, views[step], pen.written[step], way * value, LUCK) for way in (1, -1))

    for step, value in student.instead.items():
        alone = len(problem.columns[column_of(step)]) == 1
        if about(step, pen.due[step]) or about(step, problem.right(step, views[step])):
            return True
        if alone and _like_one_slip(problem, step, value):
            return True
    if any(_is_one_multiple(problem, views, steps, student.instead) for steps in problem.columns.values()):
        return True
    lucky = {step for step in views if about(step, problem.right(step, views[step]))}
    answers = {step for step in views if column_of(step) == "answer"}
    return answers <= lucky or any(column_of(step) == "redundant" for step in lucky)


def _is_one_multiple(problem, views, steps, invented):
    """Whether a column of several entries is the right one times a number, signs apart."""
    if len(steps) < 2 or not all(step in invented and problem.solution.written[step] for step in steps):
        return False
    ratios = [
        problem.size(step, views[step], invented[step])
        / problem.size(step, views[step], problem.right(step, views[step]))
        for step in steps
    ]
    return max(ratios) < (1 + LUCK) * min(ratios)


def _like_one_slip(problem, step, value):
    """A number, or in some convention a multiple of the right function or that with one wrong term."""
    if not value.names & set(COORDINATES):
        return True
    for view in {problem.layout.view(step, conventions) for conventions in problem.conventions}:
        right = problem.right(step, view)
        scaled = value * (problem.size(step, view, right) / problem.size(step, view, value))
        errors = [problem.size(step, view, term) for term in (value - right).parts()]
        wrong_terms = sum(error > LUCK * problem.size(step, view, right) for error in errors)
        if wrong_terms < 2 or problem.close(step, view, scaled, right, LUCK):
            return True
    return False
