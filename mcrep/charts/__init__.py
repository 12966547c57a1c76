"""The numbers behind a spec's figures, ready to be drawn."""
