"""Where a student's code runs: an IPython process of its own, capped and, if possible, isolated."""
