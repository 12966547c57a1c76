"""Users' own generators and estimators."""
