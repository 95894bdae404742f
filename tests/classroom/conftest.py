from tests.example_topic import topic  # noqa: F401
