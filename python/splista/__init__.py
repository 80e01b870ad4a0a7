"""Recover signals x from measurements y = Hx + e, by learning the shrinkage of an unrolled algorithm.

    model = splista.train(H, X, sigma=0.01)
    x = model.apply(Y)
    x = splista.recover(Y, matrix=H)
    x = splista.solve(Y, matrix=H, penalty="garrote")

The work is done by the splista program, which is installed with this package.
"""

from ._calls import recover, solve, train
from ._messages import SplistaWarning
from ._model import Model, load
from ._program import VERSION as __version__

__all__ = ["Model", "SplistaWarning", "__version__", "load", "recover", "solve", "train"]

# Pickles and tracebacks use the public names, which will not move.
Model.__module__ = SplistaWarning.__module__ = __name__
