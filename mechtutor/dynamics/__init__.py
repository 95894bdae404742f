"""Forces in a mechanism, and the motion of a machine under them."""
