title: The conditional variances of six models of weekly returns
paper: Baillie and Morana (2009), Journal of Economic Dynamics and Control 33, 1577-1592
source: Baillie and Morana (2009), Table 5
published:
  table: a_figarch_table5
  incomparable:
    min, max:
      They turn on single returns, and our file has 20,951 days where the paper's has 20,863.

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
describe: variance

table:
  rows: [parameter, other]
  columns: model
  show: {mean: value, sd: value, min: value, max: value, correlation: value}
  labels:
    {garch: GARCH, s-garch: S-GARCH, a-garch: A-GARCH,
     figarch: FIGARCH, s-figarch: S-FIGARCH, a-figarch: A-FIGARCH,
     mean: Mean, sd: S.D., min: Min, max: Max, correlation: Correlation with}
  digits: 3
notes:
  - The returns are sums over blocks of five trading days. The paper has 4,172 of them.

doubts:
  weeks:  # the paper does not say on which day its first week begins
    skip-1:
      says: weeks that skip the first return
      data: {sp500: {skip: 1}}
    skip-2:
      says: weeks that skip the first two returns
      data: {sp500: {skip: 2}}
    skip-3:
      says: weeks that skip the first three returns
      data: {sp500: {skip: 3}}
    skip-4:
      says: weeks that skip the first four returns
      data: {sp500: {skip: 4}}
  fourier:  # a regression of ln e^2 on the sines and cosines gives the printed terms
    two-step:
      says: Fourier terms from a first regression
      fit: {a-garch: {fourier: two-step}, a-figarch: {fourier: two-step}}

explained:
  digest: cfa7b1ee9b66
  says: 'Verdict: unexplained. No explanation of the whole table was found in 10 combinations and
    the slips of printing. The search keeps the stated spec. See explained/a_figarch_table5.md among
    the results, which `mcrep explain` writes.'
