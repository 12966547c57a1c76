title: FIGARCH with five kinds of intercept
paper: Shi and Ho, Modelling High-Frequency Volatility with Three-State FIGARCH Models
source: Shi and Ho, Table 1
published: {table: three_state_table1}

# The paper's hourly series are not public. Each stand-in is used only if all before it are missing.
data:
  nasdaq:
    file: nasdaq_hourly.csv
    name: Nasdaq Composite, hourly
    first: 2001-01-01
    last: 2012-12-31
    stand_in:
      - {file: nasdaq_daily.csv, name: "Nasdaq Composite, daily", last: 2012-12-31}
      - {package: nasdaq}
  asx:
    file: asx50_hourly.csv
    name: S&P/ASX 50, hourly
    first: 2001-01-01
    last: 2012-12-31
    stand_in: [{file: spy_hourly.csv, name: "the SPY fund, hourly"}, {package: sp500}]
grid: {dist: [normal, t], mean: constant}
fit:
  figarch: {model: figarch}
  a-figarch: {model: figarch, k: 1}
  tv-figarch: {model: tv-figarch, transitions: 1}
  npcpm-figarch: {model: npcpm-figarch, arl0: 50000}
  3s-figarch: {model: 3s-figarch}

table:
  panels: dist
  rows: model
  columns: series
  show: {d: estimate, loglik: value, aic: value, bic: value}
  labels:
    {nasdaq: Nasdaq, asx: ASX, figarch: FIGARCH, a-figarch: A-FIGARCH, tv-figarch: TV-FIGARCH,
     npcpm-figarch: NPCPM-FIGARCH, 3s-figarch: 3S-FIGARCH,
     loglik: Log-likelihood, aic: AIC, bic: BIC}

claims:
  - says: 3S-FIGARCH has the lowest AIC and BIC.
    of: [aic, bic]
    statistic: value
    where: {model: 3s-figarch}
    expect: below
    against: {model: [figarch, a-figarch, tv-figarch, npcpm-figarch]}
  - says: 3S-FIGARCH gives the smallest d.
    of: d
    statistic: estimate
    where: {model: 3s-figarch}
    expect: below
    against: {model: [figarch, a-figarch, tv-figarch, npcpm-figarch]}

figures:
  changes:
    kind: change_points
    where: {dist: t, model: npcpm-figarch}
