"""The `mechtutor` command."""
