"""A criterion as one vector, so that learning can copy, change and log it cheaply.

In order: a weight for each term, a switch for each term, the shape, then a margin and a way for each due date.
"""

from mineplanner.search.jit import inlined

# In the order of the model's table of terms.
DUE_SAFETY, WORKLOAD_RESERVE, KEEP_BUSY, AVOID_TRANSPORT, PREFER_CHEAP, OPEN_FACES = range(6)
TERM_COUNT = OPEN_FACES + 1
MAX_WEIGHT = 10.0

SWITCHES, SHAPE = TERM_COUNT, 2 * TERM_COUNT
# In the order of the fields of the model's `Shape`.
LOOKAHEAD, FORESIGHT, CAUTION, DIRECTNESS, SHARING = range(SHAPE, SHAPE + 5)
PAIRING, DEPTH, RESTLESSNESS, SCATTER, TIE_BREAK = range(SHAPE + 5, SHAPE + 10)
FIRST_DATE = TIE_BREAK + 1


@inlined
def margin_of(date: int) -> int:
    return FIRST_DATE + 2 * date


@inlined
def way_of(date: int) -> int:
    return FIRST_DATE + 2 * date + 1
