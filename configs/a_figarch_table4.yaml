title: GARCH and FIGARCH models of weekly returns
paper: Baillie and Morana (2009), Journal of Economic Dynamics and Control 33, 1577-1592
source: Baillie and Morana (2009), Table 4
published:
  table: a_figarch_table4
  incomparable:
    aic, bic:
      The paper does not state their scale.
    p_value, nyblom, skewness, excess_kurtosis, spline_p:
      They turn on a few large returns, and our file has 20,951 days where the paper's has 20,863.

data:
  sp500:
    {file: sp500_daily.csv, name: "S&P 500, daily", first: 1928-01-03, last: 2007-02-15,
     block: 5,  # a week is five trading days
     stand_in: {package: djia, first: 1928-01-03, last: 2007-02-15}}
grid: {dist: normal, mean: constant}
fit:
  garch: {model: garch, derived: {phi: alpha}}
  s-garch: {model: s-garch, derived: {phi: alpha}}
  a-garch: {model: garch, k: 8, fourier: exponential, derived: {phi: alpha}}
  figarch: {model: figarch}
  s-figarch: {model: s-figarch}
  a-figarch: {model: figarch, k: 8, fourier: exponential}

table:
  rows: parameter
  columns: model
  show:
    {mu: &both [estimate, std_error], omega: *both, beta: *both, phi: *both, d: *both,
     spline_p: value,
     sin1: *both, cos1: *both, sin2: *both, cos2: *both, sin3: *both, cos3: *both,
     sin4: *both, cos4: *both, sin5: *both, cos5: *both, sin6: *both, cos6: *both,
     sin7: *both, cos7: *both, sin8: *both, cos8: *both,
     q65: p_value, q65_squared: p_value, skewness: value, excess_kurtosis: value,
     sign_bias: p_value, negative_size_bias: p_value, positive_size_bias: p_value,
     nyblom: value, bic: value, aic: value, mean_loglik: value}
  labels:
    {garch: GARCH, s-garch: S-GARCH, a-garch: A-GARCH,
     figarch: FIGARCH, s-figarch: S-FIGARCH, a-figarch: A-FIGARCH,
     spline_p: Spline p, q65: Q(65), q65_squared: Q(65) of squares, skewness: Skewness,
     excess_kurtosis: Excess kurtosis, sign_bias: Sign bias, negative_size_bias: Negative size bias,
     positive_size_bias: Positive size bias, nyblom: Nyblom, bic: BIC, aic: AIC,
     mean_loglik: Mean log-likelihood}
  digits: 3
notes:
  - The returns are sums over blocks of five trading days. The paper has 4,172 of them.
  - For GARCH, the paper's phi is our alpha.
  - The paper prints twelve Fourier terms under sixteen labels, so ours are not compared with them.
  - Its AIC and BIC are on a scale that it does not state; ours are the usual ones.
  - Our spline also absorbs slow volatility clustering, which biases S-FIGARCH's d down.

claims:
  - says: Allowing for structural change lowers the estimate of d.
    of: d
    statistic: estimate
    where: {model: [s-figarch, a-figarch]}
    expect: below
    against: {model: figarch}

figures:
  volatility:
    kind: volatility
    where: {model: [figarch, s-figarch, a-figarch]}
    caption: Weekly returns.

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
      table:  # they are no longer estimates of the likelihood
        show:
          {sin1: value, cos1: value, sin2: value, cos2: value, sin3: value, cos3: value,
           sin4: value, cos4: value, sin5: value, cos5: value, sin6: value, cos6: value,
           sin7: value, cos7: value, sin8: value, cos8: value}

explained:
  digest: e7e2e4b93e34
  says: 'Verdict: unexplained. No explanation of the whole table was found in 10 combinations and
    the slips of printing. The search keeps the stated spec. See explained/a_figarch_table4.md among
    the results, which `mcrep explain` writes.'
