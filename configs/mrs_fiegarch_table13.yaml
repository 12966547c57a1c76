title: Long memory and regimes in daily Nasdaq returns
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 13
published:
  table: mrs_fiegarch_table13
  incomparable:
    loglik, aic, bic, std_error:
      They depend on the length of the series, and the paper's criteria imply over 20,000 points
      where its series has 5,534.

data:
  nasdaq:
    {file: nasdaq_daily.csv, name: "Nasdaq Composite, daily, 2001-2022",
     first: 2001-01-01, last: 2022-12-31,
     stand_in: {package: nasdaq, name: "Nasdaq Composite, daily, 1999-2018"}}
grid: {dist: t, mean: constant}
fit:
  fiegarch-t: {model: fiegarch, derived: {phi: -alpha}}
  mrs-egarch-t: {model: mrs-egarch, derived: {alpha1: theta1, alpha2: theta2}}
  mrs-v-fiegarch:
    {model: mrs-v-fiegarch, derived: {phi1: -alpha1, phi2: -alpha2}, omit: [alpha1, alpha2]}

table:
  rows: parameter
  columns: model
  show:
    {phi: &both [estimate, std_error], beta: *both,
     alpha1: *both, phi1: *both, beta1: *both, alpha2: *both, phi2: *both, beta2: *both,
     p11: *both, p22: *both, nu: *both, d: *both, loglik: value, aic: value, bic: value}
  labels:
    {fiegarch-t: FIEGARCH, mrs-egarch-t: MRS-EGARCH, mrs-v-fiegarch: MRS-V-FIEGARCH,
     loglik: Log-likelihood, aic: AIC, bic: BIC}
notes:
  - As in the paper, the mean, the intercepts and the other news terms are estimated but not shown.
  - The paper's criteria imply over 20,000 points, where the series that it names has 5,534.
  - MRS-V-FIEGARCH's likelihood has several peaks of like height on the paper's series, some with
    d near zero and some with d above 0.5. Its estimate of d is therefore weak evidence.

claims:
  - says: On Nasdaq returns, controlling for regimes lowers d.
    of: d
    statistic: estimate
    where: {model: mrs-v-fiegarch}
    expect: below
    against: {model: fiegarch-t}
  - says: On Nasdaq returns, long memory remains once regimes are controlled for.
    of: d
    statistic: estimate
    where: {model: mrs-v-fiegarch}
    expect: above
    against: 0.05  # within which the simulations' claims count d as zero
  - says: On Nasdaq returns, MRS-V-FIEGARCH has the lowest AIC and BIC.
    of: [aic, bic]
    statistic: value
    where: {model: mrs-v-fiegarch}
    expect: below
    against: {model: [fiegarch-t, mrs-egarch-t]}

figures:
  regimes:
    kind: probabilities
    where: {model: mrs-v-fiegarch}
    caption: Regime 1 is the calm one.

inconsistencies:
  - says: The criteria imply a longer series than the 5,534 daily returns of the stated dates.
    check: criteria
    points: 5534
  - says: The FIEGARCH column repeats figures of the hourly FIGARCH-t fit in Table 1 of Shi and Ho.
    check: repeats
    where: {model: fiegarch-t}
    table: three_state_table1
    there: {series: nasdaq, dist: t, model: figarch}
