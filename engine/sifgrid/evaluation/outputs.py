"""What a question's results are, in enough words for sweeps, batches, plots and reports to know nothing else."""

from typing import NamedTuple


class Outcome(NamedTuple):
    word: str  # in files and attributes
    reason: str = ""  # in a plot's legend, if such a point has no value
    worst: bool = False  # it has no value because it is worse than any


class Output(NamedTuple):
    dimension: str  # one of `units.WORKING`, or "load" for that of the first load
    label: str = ""  # on axes and in summaries, if not its name
    long_name: str = ""
    outcomes: tuple[Outcome, ...] = ()  # with these, it is a code that numbers them
    always_answered: bool = False  # it keeps its value where the others are NaN
    accompanies: bool = False  # it describes the first output, so its own extreme would mislead
    may_be_infinite: bool = False
    is_crack_size: bool = False  # a value of the length in √(πa)
    low_is_bad: bool = False  # which tail of a distribution matters
    spans_decades: bool = False  # so that it is plotted in logarithms
    extrapolated: str = "extrapolated"  # in a legend
    unanswered: str = "beyond the formula's range, with no value"  # in a legend, where no outcome says more

    @property
    def is_judged(self) -> bool:
        return not (self.outcomes or self.always_answered)


RATIO, LENGTH = Output("ratio"), Output("length")
