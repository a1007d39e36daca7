"""The blackboard example of notebook 03: six elements, and a = 3 so that a set is big."""

import numpy as np

from komlos_lib.systems import SetSystem

a, gamma = 3, 0.1
system = SetSystem.from_sets([range(6), [0, 1, 2], [3, 4, 5]])
U = np.array([[1, 0], [0, 1], [0.6, 0.8], [-1, 0], [0, -1], [-0.6, -0.8]])  # row i is u_i
signs = np.array([[1, 1], [1, -1], [-1, -1]])  # r, at the first three steps
