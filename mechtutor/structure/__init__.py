"""What follows from how links are joined: mobility, Assur groups, redundant constraints."""
