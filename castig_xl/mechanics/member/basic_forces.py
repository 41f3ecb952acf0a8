"""A member's basic forces, in the axes of its chord: N and T at its `from` end, and M and My at each end.

With its loads carried as on a simple span, they fix every force inside it. They act along the
right-handed axes of `Geometry`, whatever its `senses`.
"""

AXIAL, TORQUE, M_FROM, M_TO, MY_FROM, MY_TO = range(6)
