"""The machines of the course: their files, and what is special to each."""
