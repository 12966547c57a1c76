"""The release, which every stored table names."""

VERSION = "0.1.0"
