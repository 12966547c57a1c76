title: Summary statistics of four series of returns
paper: Shi and Yang (2018), Risks 6(2), 26
source: Shi and Yang (2018), Table 6
published: {table: a_hyegarch_table6}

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

table:
  rows: [parameter, other]
  columns: series
  show:
    {min: value, max: value, mean: value, sd: value, skewness: value, kurtosis: value,
     kolmogorov_smirnov: p_value, jarque_bera: p_value, q10_absolute: p_value, correlation: value}
  names: {kurtosis: excess_kurtosis}
  labels:
    {sp500: S&P, ftse: FTSE, asx: ASX, nikkei: Nikkei,
     min: Min, max: Max, mean: Mean, sd: S.D., skewness: Skewness, kurtosis: Excess kurtosis,
     kolmogorov_smirnov: Kolmogorov-Smirnov, jarque_bera: Jarque-Bera,
     q10_absolute: Q(10) of absolute returns, correlation: Correlation with}
notes: Series on different clocks are correlated by their daily sums, on the days that both have.

figures:
  autocorrelations:
    kind: autocorrelations
