"""The types of a model's values.

In a numeric model an `Array` holds floats. In a closed-form model (`Model.exact`) it has dtype object and
holds SymPy expressions with no floats; the float NaN still means "not given".
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Value = Any  # a float, or a SymPy expression
Array = NDArray[Any]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
