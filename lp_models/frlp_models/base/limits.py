"""Sizes past which input is refused at once. docs/reference/limits.md lists them for users."""

from frlp_models.base.errors import InputError

FILE_BYTES = 2**30  # the certificate of an LP with two million rows takes half of it
JSON_VALUES = 30_000_000  # of a certificate or a solution
JSON_CONTAINERS = 10_000_000  # lists and objects, among those values
ENTRY_LENGTH = 16 * 2**20  # characters of one line of a table
WORKBOOK_BYTES = 64 * 2**20  # unpacked
TABLE_LINES = 2_000_000  # of a function table or an instance
TABLE_COLUMNS = 16_384  # as many as a spreadsheet has
TABLE_CELLS = 25_000_000  # empty ones too
DIGITS = 4000  # of one integer; Python itself converts at most 4,300
SUM_DIGITS = 20_000  # of the denominator of a running sum, in the check of a finite LP
EXPONENT = 1000  # of a decimal such as 1e-300
CELLS = 100_000  # n, for a function of one argument
SURFACE_CELLS = 500  # n, for a function of two
ARITY = 3  # arguments of a function
NESTING = 100  # of an expression
DEGREE = 64  # of an expression in one point
FORMULA_DEGREE = 24  # a higher power of one point may be kept whole, as a known formula
TERMS = 10_000  # of an expression, multiplied out, besides one for each different unknown in it
OPERANDS = 100_000  # of one sum, minimum or maximum; and the pairs of terms in one product
POINTS = 8  # of one inequality, with one more for each minimum inside an integral
BRANCHES = 1024  # of one inequality, over all choices in its minima
SITE_DEGREE = 64  # of the density with which a ceiling spreads a point over a cell
STATIONS = 1000  # values of a multiplier at which a ceiling has weights
POWER = 10_000  # of a constant, or in a formula
EXP_SIZE = 100  # sum of the absolute coefficients of an exponent
VERTICES = 1_000_000  # of a matching instance
EDGES = 12_000_000  # of a matching instance
INSTANCE_VALUES = 60_000_000  # in JSON
INSTANCE_CONTAINERS = 26_000_000  # lists and objects: each edge twice, and two for each vertex
SAMPLED_RANKS = 25_000_000  # samples, times the vertices that are in play at one time
ROWS = 3_000_000  # of a grid LP that is written out whole
INDEX_VALUES = 25_000_000  # combinations of a family's indices, before its conditions
FAMILY_ROWS = 5_000_000  # of one constraint with indices; and the entries of one sequence
FAMILY_TERMS = 10_000_000  # of one sum, over all the rows and terms that it stands in
LARGEST_INDEX = 10**15  # in size
FACTORIAL = 100_000  # the greatest n of n! and of a binomial coefficient
CONES = 200_000  # into which the rows of an endless family are split, at one time
ENDLESS_CASES = 256  # of the minima and maxima of unknowns in such a family
ENDLESS_DEGREE = 64  # of a power of an endless index
LEADING_TERMS = 100_000  # that are taken off a sum, until the rest has a closed form or a sign
UNROLLED_PARTS = 10_000  # unknowns and constraints of a lemma that has been unrolled
UNROLLED_TERMS = 200_000  # of all its sums


def most_cells(arity: int) -> int:
    """Along one side. A function of three arguments may have about as many values as one of two."""
    return CELLS if arity == 1 else int(SURFACE_CELLS ** (2 / arity))


def check_cells(cells: int, arity: int) -> None:
    if cells > most_cells(arity):
        raise InputError(f"there are {cells} cells, and the limit is {most_cells(arity)}")
