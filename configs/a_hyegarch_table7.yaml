title: FIGARCH, HYGARCH, FIEGARCH and HYEGARCH on four series
paper: Shi and Yang (2018), Risks 6(2), 26
source: Shi and Yang (2018), Table 7
published: {table: a_hyegarch_table7}

# The paper's hourly series are not public. Each stand-in is used only if all before it are missing.
data:
  sp500:
    {file: sp500_hourly.csv, name: "S&P 500, hourly", first: 2008-01-01, last: 2011-12-31,
     stand_in: [{file: spy_hourly.csv, name: "the SPY fund, hourly"}, {package: sp500}]}
  ftse:
    {file: ftse_hourly.csv, name: "FTSE 100, hourly", first: 2008-01-01, last: 2011-12-31,
     stand_in: {package: djia, first: 1999-01-01, last: 2018-12-31}}
  asx:
    {file: asx200_hourly.csv, name: "S&P/ASX 200, hourly", first: 2008-01-01, last: 2011-12-31,
     stand_in: {package: nasdaq}}
  nikkei:
    {file: nikkei_hourly.csv, name: "Nikkei 225, hourly", first: 2008-01-01, last: 2011-12-31,
     stand_in: {package: wti, first: 1999-01-01, last: 2018-12-31}}
fit:
  figarch: {model: figarch, dist: t, mean: constant, derived: {alpha: phi}}
  hygarch: {model: hygarch, dist: t, mean: constant, derived: {alpha: phi}}
  fiegarch: {model: fiegarch, dist: t, mean: constant}
  hyegarch: {model: hyegarch, dist: t, mean: constant}

table:
  panels: series
  rows: model
  show:
    {mu: &both [estimate, std_error], omega: *both, alpha: *both, beta: *both, tau: *both,
     d: *both, nu: *both, theta: *both, gamma: *both}
  labels:
    {sp500: S&P, ftse: FTSE, asx: ASX, nikkei: Nikkei,
     figarch: FIGARCH, hygarch: HYGARCH, fiegarch: FIEGARCH, hyegarch: HYEGARCH}
notes:
  - In the level family, the paper's alpha is our phi.
  - In the paper's log-family fits, alpha and beta look swapped.

figures:
  changes:
    kind: change_points
    where: {model: figarch}

inconsistencies:
  - says: In the fits of the log family, alpha and beta look swapped.
