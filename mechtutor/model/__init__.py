"""The one model of a mechanism, its file format and its errors."""
