"""Linear and mixed-integer programs on HiGHS: the blocks that all share, and the relaxation of the whole model."""
