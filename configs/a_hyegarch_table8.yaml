title: The four adaptive models with k = 8, on S&P and FTSE
paper: Shi and Yang (2018), Risks 6(2), 26
source: Shi and Yang (2018), Table 8
published: {table: a_hyegarch_table8}

# The paper's hourly series are not public. Each stand-in is used only if all before it are missing.
data:
  sp500:
    {file: sp500_hourly.csv, name: "S&P 500, hourly", first: 2008-01-01, last: 2011-12-31,
     stand_in: [{file: spy_hourly.csv, name: "the SPY fund, hourly"}, {package: sp500}]}
  ftse:
    {file: ftse_hourly.csv, name: "FTSE 100, hourly", first: 2008-01-01, last: 2011-12-31,
     stand_in: {package: djia, first: 1999-01-01, last: 2018-12-31}}
fit:
  a-figarch: {model: figarch, k: 8, dist: t, mean: constant, derived: {alpha: phi}}
  a-hygarch: {model: hygarch, k: 8, dist: t, mean: constant, derived: {alpha: phi}}
  a-fiegarch: {model: fiegarch, k: 8, dist: t, mean: constant}
  a-hyegarch: {model: hyegarch, k: 8, dist: t, mean: constant}

table:
  rows: parameter
  columns: [series, model]
  show:
    {mu: &both [estimate, std_error], omega0: *both, alpha: *both, beta: *both, tau: *both,
     theta: *both, gamma: *both, d: *both, nu: *both,
     A1: *both, B1: *both, A2: *both, B2: *both, A3: *both, B3: *both, A4: *both, B4: *both,
     A5: *both, B5: *both, A6: *both, B6: *both, A7: *both, B7: *both, A8: *both, B8: *both}
  names:
    {omega0: omega,
     A1: sin1, B1: cos1, A2: sin2, B2: cos2, A3: sin3, B3: cos3, A4: sin4, B4: cos4,
     A5: sin5, B5: cos5, A6: sin6, B6: cos6, A7: sin7, B7: cos7, A8: sin8, B8: cos8}
  labels:
    {sp500: S&P, ftse: FTSE,
     a-figarch: A-FIGARCH, a-hygarch: A-HYGARCH, a-fiegarch: A-FIEGARCH, a-hyegarch: A-HYEGARCH}
notes:
  - A and B are the sine and cosine terms. The paper's A-FIGARCH terms look shifted by one row.
  - In the level family, the paper's alpha is our phi.
  - In the paper's log-family fits, alpha and beta look swapped.

inconsistencies:
  - says: In the fits of the log family, alpha and beta look swapped.
  - says: The Fourier terms of A-FIGARCH look shifted by one row.
