# What papers on these models most often leave open. An option is applied to each of mcrep's own
# models that has its settings and that is as `if` says. None lets an estimator see the truth.
errors:
  normal:
    says: normal errors in the data and the fits
    if: {dist: t}
    dgp: {dist: normal, params: {nu: null}}
    fit: {dist: normal}
  normal-data:
    says: normal errors in the data
    if: {dist: t}
    dgp: {dist: normal, params: {nu: null}}
  normal-fits:
    says: normal errors in the fits
    if: {dist: t}
    fit: {dist: normal}
  t:
    says: t errors in the data (5 degrees of freedom) and the fits
    if: {dist: normal}
    dgp: {dist: t, params: {nu: 5}}
    fit: {dist: t}
  t-data:
    says: t errors in the data (5 degrees of freedom)
    if: {dist: normal}
    dgp: {dist: t, params: {nu: 5}}
  t-fits:
    says: t errors in the fits
    if: {dist: normal}
    fit: {dist: t}
search:
  local:
    says: one local search
    fit: {search: local}
  early:
    says: BFGS stopped after ten steps
    fit: {search: bfgs, max_steps: 10}
presample:
  zero:
    says: squares of zero before the sample
    fit: {presample: zero}
truncation:
  short:
    says: fits truncated at 100 lags
    fit: {truncation: 100}
  none:
    says: fits without truncation
    fit: {truncation: none}
burn:
  none:
    says: no burn-in
    dgp: {burn: 0}
