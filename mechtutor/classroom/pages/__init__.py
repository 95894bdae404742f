"""Pages for the instructor, each one file of HTML that needs no network and runs no script."""
