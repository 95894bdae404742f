"""Running a class on nbgrader: the course folder, grading, results and feedback."""
