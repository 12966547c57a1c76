title: Five models of dollar-euro returns
paper: Fofana, Diop and Hili (2018), African Journal of Applied Statistics 5(2), 469-487
source: Fofana, Diop and Hili (2018), Table 5.4
published: {table: rs_arfima_table5_4}

data:
  usd-euro:
    {file: usd_eur.csv, name: "US dollars a euro, daily", first: 1999-01-04, last: 2014-03-14,
     holidays: carry, use: returns,
     stand_in: {package: sterling, first: 2010-01-01, last: 2013-12-31}}  # short, to sample quickly
seed: 2018
fit:
  rs-arfima-garch: {model: rs-arfima-garch}
  rs-arfima: {model: rs-arfima, omit: [omega1, omega2]}
  rs-garch: {model: rs-garch}
  arfima: {model: arfima}
  rs: {model: rs, omit: [omega1, omega2]}

table:
  rows: parameter
  columns: model
  show:
    {p11: &both [estimate, std_error], p22: *both, mu: *both, mu1: *both, mu2: *both, d: *both,
     omega1: *both, omega2: *both, alpha1: *both, alpha2: *both, beta1: *both, beta2: *both,
     loglik: value, aic: value, bic: value, least_ess: value, largest_rhat: value}
  labels:
    {rs-arfima-garch: RS-ARFIMA-GARCH, rs-arfima: RS-ARFIMA, rs-garch: RS-GARCH, arfima: ARFIMA,
     rs: RS, loglik: Log-likelihood, aic: AIC, bic: BIC,
     least_ess: Least effective sample size, largest_rhat: Largest R-hat}
notes:
  - &posterior Estimates and standard errors are posterior means and standard deviations.
  - &order Our regime 1 has the lower mean, as the paper's prior has it; its table has the reverse.
  - &criteria The paper's AIC and BIC do not follow from its log-likelihoods.
  - &mixing
    Where R-hat is above 1.05 the chains have not mixed, and that column is not to be relied on.

claims:
  - says: On dollar-euro data, allowing for regimes lowers d.
    of: d
    statistic: estimate
    where: {model: rs-arfima-garch}
    expect: below
    against: {model: arfima}
  - says: On dollar-euro data, RS-ARFIMA-GARCH has the lowest AIC and BIC.
    of: [aic, bic]
    statistic: value
    where: {model: rs-arfima-garch}
    expect: below
    against: {model: [rs-arfima, rs-garch, arfima, rs]}

inconsistencies:
  - says: AIC and BIC do not follow from the log-likelihoods.
    check: criteria
    points: 3964

readings:
  absolute:
    data: {usd-euro: {use: absolute}}
    notes: [The models are fitted to absolute returns., *posterior, *order, *criteria, *mixing]
