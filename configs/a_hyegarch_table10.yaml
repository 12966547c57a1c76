title: Diagnostics and criteria of the four adaptive models
paper: Shi and Yang (2018), Risks 6(2), 26
source: Shi and Yang (2018), Table 10
published: {table: a_hyegarch_table10}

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
  a-figarch: {model: figarch, k: 8, dist: t, mean: constant}
  a-hygarch: {model: hygarch, k: 8, dist: t, mean: constant}
  a-fiegarch: {model: fiegarch, k: 8, dist: t, mean: constant}
  a-hyegarch: {model: hyegarch, k: 8, dist: t, mean: constant}

table:
  panels: series
  rows: model
  show: {loglik: value, arch5: value, q5: value, q5_squared: value, aic: value, bic: value}
  labels:
    {sp500: S&P, ftse: FTSE, asx: ASX, nikkei: Nikkei,
     a-figarch: A-FIGARCH, a-hygarch: A-HYGARCH, a-fiegarch: A-FIEGARCH, a-hyegarch: A-HYEGARCH,
     loglik: Log-likelihood, arch5: ARCH(5), q5: Q(5), q5_squared: Q(5) of squares,
     aic: AIC, bic: BIC}
notes: The paper's AIC and BIC do not follow from its log-likelihoods.

claims:
  - says: The adaptive log models have a lower AIC and BIC than the adaptive level models.
    of: [aic, bic]
    statistic: value
    where: {model: [a-fiegarch, a-hyegarch]}
    expect: below
    against: {model: [a-figarch, a-hygarch]}
  - says: A-HYEGARCH has the lowest AIC and BIC. (The paper says so of most cases, not all.)
    of: [aic, bic]
    statistic: value
    where: {model: a-hyegarch}
    expect: below
    against: {model: [a-figarch, a-hygarch, a-fiegarch]}

inconsistencies:
  - says: AIC and BIC do not follow from the log-likelihoods.
    check: criteria
