"""All drawing, and the numbers behind a spec's figures."""
