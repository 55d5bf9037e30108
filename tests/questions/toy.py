"""A whole question in one module: the margin on a toughness, and the toughness that is left over."""

from sifgrid.evaluation.beta_and_k import over_options
from sifgrid.evaluation.outputs import Outcome, Output
from sifgrid.evaluation.question import Cost, Question
from sifgrid.evaluation.traced import Traced
from sifgrid.maths.expr import where
from sifgrid.solutions.checks import Check, Severity

FACTORS = {"limit": 1, "ultimate": 1.5}


def trace(request):
    def under(options):
        found = request.crack(options).K()
        K, values = found.values[0] * FACTORS[options["level"]], request.values
        spare = values["toughness"] - K - values.get("residual", 0)
        pulls = {Check("nothing opens the crack", Severity.UNANSWERED): K > 0}
        return Traced((spare / K, spare, where(K > 0, where(spare >= 0, 1, 2), 0)), found.checks | pulls)

    return over_options(request, under)


MARGIN = Question(
    trace,
    {
        "margin": Output("ratio", "margin of safety", low_is_bad=True),
        "spare": Output("intensity", "spare toughness"),
        "verdict": Output("ratio", outcomes=(Outcome("shut", "the crack is shut"), Outcome("holds"), Outcome("fails"))),
    },
    name="margin",
    loads="summed",
    extras={"toughness": "intensity"},
    optional={"residual": "intensity"},
    options={"level": tuple(FACTORS)},
    defaults={"level": "limit"},
    cost=Cost(chunk=4, piece=2),
)
