title: Long memory and regimes in daily Nasdaq returns
source: Axioms 12(5), 446 (2023), Table 13
published: {table: mrs_fiegarch_table13}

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
