seed: 1
replications: 10
grid: {T: 50, rho: {weak: 0.3, strong: 0.9}}
dgp: {model: ar1}
fit: {plain: {model: ols}, centred: {model: ols, constant: true}}
table:
  mcse: true
  show:
    rho: [mad, median_bias, relative_bias, mse, quantile_0.1, model_se, coverage_0.9, width, reject_0.05, efficiency_plain, lowest]
figures:
  loops: {kind: nested_loop, of: rho, statistic: mse}
  intervals: {kind: zip, of: rho}
