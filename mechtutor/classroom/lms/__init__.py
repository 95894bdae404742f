"""To and from Moodle, Canvas and spreadsheets: the roster, submissions, feedback and grades."""
