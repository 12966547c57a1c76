"""The replication report, built from a folder of tables."""
