import mcrep


@mcrep.estimator("wrapped")
def wrapped(series):
    return mcrep.fit(series, "garch")
