"""From the text of a value to its expression, in the exercise's own names."""

import re
from collections.abc import Collection
from functools import reduce

from castig_xl.errors import CastigError
from castig_xl.exercises.entries.macaulay import has_macaulay, parse_with_macaulay
from castig_xl.exercises.entries.names import WORD, Name, Names, Role
from castig_xl.exercises.entries.surrounding_words import without_angle_unit
from castig_xl.exercises.entries.symbols import Symbols
from castig_xl.exercises.scheme.items import Item
from castig_xl.model.expression import Expression
from castig_xl.model.units import ANGLE, FORCE, NUMBER, Dimension, Unit, times
from castig_xl.reading import Quantity, parse_expression, read_quantity
from castig_xl.reading.matching import quoted
from castig_xl.reading.numerals import NUMERAL, plain_signs
from castig_xl.reading.values.quantities import read_unit, suits
from castig_xl.reading.values.unclear_numbers import refuse_unclear_number
from castig_xl.reading.vocabulary.exercises import BARE_FUNCTIONS, RIGIDITIES, ROOT
from castig_xl.reading.vocabulary.units import DEGREE_PATTERN, unit_or_none
from castig_xl.reading.vocabulary.words import NOT_VALUES

_FUNCTION = "|".join(BARE_FUNCTIONS)
_FUNCTION_OF_A_NUMBER = re.compile(rf"({_FUNCTION})(?=\d)")
_BARE_ARGUMENT = re.compile(
    rf"(?<![^\W\d])({_FUNCTION}) ?(?:\^\(?(\d)\)? ?)?"
    rf"(?:\(([^()]*)\)|({NUMERAL} ?{DEGREE_PATTERN}(?!\w)|(?:\d?[^\W\d]\w*|{NUMERAL})))"
)
_NUMBER = re.compile(NUMERAL)
_TIMES = re.compile(r"(?<=[\w)]) [xX] (?=[\w(])")
# 1/2x is unclear, but nobody means 640/3EI to be multiplied by EI.
_LAST_RIGIDITY = re.compile(rf"/({NUMERAL}(?:[AIJ]\w* )?[EG]\w*(?: [AIJ]\w*)?) ?(?=$|[-+)])")
_UNIT_START = re.compile(r"(?:(?<=[\d.)\]}>⟩])| )(?=[^\W\d_]|°)| (?=[(\[])|(?=\[)")
_UNFINISHED = re.compile(rf"(?:[-+*/^(]|(?:{_FUNCTION}) ?{NUMERAL})$")
_SCALED = re.compile(r"x|[eE]?[-+]?\d")  # which belongs to the value
_LONGEST_UNIT = 30
_UNIT_OF_A_NUMERATOR = re.compile(r"(?<=\d) ?(?![eE][-+]?\d|x)([^\W\d_](?:[^/()]|\(\d\)){1,20}?) ?(?=\)*/)")
# The reader of units takes the x1 of "20x1 kN·m" for "times one".
_COORDINATE_AS_SCALE = re.compile(r"x1(?!\d)")


def quantity_of(body: str, item: Item, symbols: Symbols, decimal: str) -> Quantity:
    """What can be read as a worksheet's cell is read so. Only the rest is respelt."""
    try:
        quantity = _as_a_cell(body, item, symbols, decimal)
    except CastigError:
        is_formula = has_macaulay(body) or symbols.names.within(_spaced(body, item, symbols.names))
        if not is_formula or body.lower() in NOT_VALUES:
            raise
    else:
        hides_coordinate = item.variable and quantity.unit and _COORDINATE_AS_SCALE.match(quantity.unit.name)
        if quantity.value.symbols <= symbols.known and not hides_coordinate:
            return quantity
    refuse_unclear_number(body)
    text, unit = _without_unit(_spaced(body, item, symbols.names), item, symbols)
    text = _respelt(_with_numerators_converted(text, symbols.names), body, symbols)
    return Quantity(_parsed(text, body, symbols, decimal), unit)


def _has_no_units(item: Item, symbols: Symbols) -> bool:
    return symbols.closed and item.unit.name in ("", "rad")


def _as_a_cell(body: str, item: Item, symbols: Symbols, decimal: str) -> Quantity:
    """In a closed form without units, letters are symbols, but for the unit of an angle at the end."""
    if not _has_no_units(item, symbols):
        return read_quantity(body, item.unit.dimension, symbols.known, decimal)
    body, unit = _without_unit(body, item, symbols)
    return Quantity(parse_expression(body, symbols.known, decimal), unit)


def _spaced(body: str, item: Item, names: Names) -> str:
    """In plain signs, and with each name a word of its own or a run of them."""
    text = _FUNCTION_OF_A_NUMBER.sub(r"\1 ", plain_signs(body))
    if item.variable is None and "x" not in names.symbols:
        text = _TIMES.sub("*", text)
    for product in RIGIDITIES:
        if names.spelt(product) and not {*product} <= names.symbols:
            first, second = product[0], product[1]
            text = re.sub(rf"{first} ?\*? ?{second}|{second} ?\*? ?{first}", product, text)
    return text


def _without_unit(text: str, item: Item, symbols: Symbols) -> tuple[str, Unit | None]:
    wanted = item.unit.dimension
    if _has_no_units(item, symbols):
        return without_angle_unit(text, symbols) if wanted == ANGLE else (text, None)
    unfit = []
    for cut in _UNIT_START.finditer(text, max(1, len(text) - _LONGEST_UNIT)):
        head, tail, is_spaced = text[: cut.start()], text[cut.end() :], bool(cut[0])
        tail = tail[1:-1] if tail[0] + tail[-1] in ("()", "[]") else tail
        unit = unit_or_none(tail, wanted) if not _SCALED.match(tail) else None
        if unit is None or _UNFINISHED.search(head) or symbols.known.issuperset(_words(tail)):
            continue
        are_names = all(map(symbols.names.spelt, _words(tail)))
        if suits(unit.dimension, wanted) and (is_spaced or not are_names):
            return head, unit
        # Beside a moment, 2 Pa is P times a.
        if not are_names or (is_spaced and len(tail) > 1 and _dimension_of(tail, symbols.names) != wanted):
            unfit.append((head, tail))
    return (unfit[0][0], read_unit(unfit[0][1], wanted)) if unfit else (text, None)


def _dimension_of(product: str, names: Names) -> Dimension:
    givens = (names.givens.by_name.get(name.own) for name in names.within(product))
    return reduce(times, (given.dimension for given in givens if given), NUMBER)


def _with_numerators_converted(text: str, names: Names) -> str:
    """Textbooks write 77.9 kN·m^3/EI. The unit gives way to its size in the model's own."""

    def converted(found: re.Match[str]) -> str:
        unit, system = unit_or_none(found[1], FORCE), names.givens.systems[0]
        if not (unit and unit.dimension.force == 1 and system.given) or all(
            map(names.spelt, _words(found[1]))
        ):
            return found[0]
        size = unit.factor / system.of(unit.dimension).factor
        return "" if size == 1 else f"*({size})"

    return _UNIT_OF_A_NUMERATOR.sub(converted, text)


def _words(text: str) -> list[str]:
    return [word for word in WORD.findall(text) if word] or [text]


def _respelt(text: str, typed: str, symbols: Symbols) -> str:
    """A word that is made of no names is left, for the parser to refuse."""
    names = symbols.names
    _refuse_misfits(names.within(text), typed, symbols)

    def own(word: re.Match[str]) -> str:
        parts = names.spelt(word[1], text[: word.start()]) if word[1] else ()
        return " ".join(name.own for name in parts) or word[0]

    def bracketed(call: re.Match[str]) -> str:
        if call[1] != ROOT and _NUMBER.fullmatch(call[4] or ""):
            raise CastigError(
                f"in {quoted(typed)} the angle may be in degrees. "
                f"Type {call[1]}({call[4]}°), or {call[1]}({call[4]}) for radians."
            )
        return f"{call[1]}({call[3] or call[4] or ''})" + (f"^{call[2]} " if call[2] else "")

    return _LAST_RIGIDITY.sub(r"/(\1)", _BARE_ARGUMENT.sub(bracketed, WORD.sub(own, text)))


def _refuse_misfits(names: list[Name], typed: str, symbols: Symbols) -> None:
    for name in names:
        if name.role == Role.RESULT:
            raise CastigError(f"put in the value of {quoted(name.usual)}, which is not a given quantity.")
        if name.role == Role.REDUNDANT and name.own not in symbols.redundants:
            raise CastigError(
                f"put in the value of the redundant {quoted(name.usual)}. Its symbol may stand only in the "
                "released forces, and in the final forces once its own box is filled."
            )
    first, *others = dict.fromkeys(name.usual for name in names if name.role == Role.COORDINATE) or [""]
    if others:
        raise CastigError(
            f"{quoted(typed)} has both {first} and {others[0]}. "
            f"Use one name for the coordinate, and ^ for a power, as in {first}^2."
        )


def _parsed(text: str, typed: str, symbols: Symbols, decimal: str) -> Expression:
    known = {*symbols.known, *symbols.names.symbols, *symbols.redundants}

    def parse(part: str, stand_ins: Collection[str]) -> Expression:
        try:
            return parse_expression(part, {*known, *stand_ins}, decimal)
        except CastigError as error:
            raise CastigError(str(error).replace(quoted(part), quoted(typed))) from None

    try:
        return parse_with_macaulay(text, parse)
    except CastigError as error:
        raise CastigError(str(error).replace(quoted(text), quoted(typed))) from None
