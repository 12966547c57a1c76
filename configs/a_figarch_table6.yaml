title: Forecasts of the weekly variance, out of sample
paper: Baillie and Morana (2009), Journal of Economic Dynamics and Control 33, 1577-1592
source: Baillie and Morana (2009), Table 6
published: {table: a_figarch_table6}

data:
  sp500:
    {file: sp500_daily.csv, name: "S&P 500, daily", first: 1928-01-03, last: 2007-02-15,
     block: 5,  # a week is five trading days
     stand_in: {package: djia, first: 1928-01-03, last: 2007-02-15}}
grid: {dist: normal, mean: constant}
fit:
  garch: {model: garch}
  s-garch: {model: s-garch}
  a-garch: {model: garch, k: 8, fourier: exponential}
  figarch: {model: figarch}
  s-figarch: {model: s-figarch}
  a-figarch: {model: figarch, k: 8, fourier: exponential}
forecasts: {count: 940, horizons: [1, 2, 3, 4, 8, 12]}

table:
  panels: parameter
  rows: horizon
  columns: model
  show:
    {rmsfe: value, log_gfesm: value, r_squared: value,
     theta: [estimate, std_error], delta: [estimate, std_error]}
  names: {theta: mz_intercept, delta: mz_slope}
  labels:
    {garch: GARCH, s-garch: S-GARCH, a-garch: A-GARCH,
     figarch: FIGARCH, s-figarch: S-FIGARCH, a-figarch: A-FIGARCH,
     rmsfe: RMSFE, log_gfesm: Log GFESM, r_squared: Mincer-Zarnowitz R-squared,
     theta: Mincer-Zarnowitz intercept, delta: Mincer-Zarnowitz slope}
  digits: 3
notes:
  - The returns are sums over blocks of five trading days. The paper has 4,172 of them.
  - The variance summed over the horizon is set against the sum of squared daily returns.

claims:
  - says: A-FIGARCH forecasts the variance best.
    of: rmsfe
    statistic: value
    where: {model: a-figarch}
    expect: below
    against: {model: [garch, s-garch, a-garch, figarch, s-figarch]}

figures:
  forecasts:
    kind: statistic
    of: rmsfe
    statistic: value
    x: horizon
    panels: model
    relative_to: {model: a-figarch}
    caption: Above one, a model forecasts worse than A-FIGARCH. Horizons are in weeks.
