seed: 1
replications: 10
grid: {T: 50, rho: [0.5, 0.9]}
dgp: {model: ar1}
fit: {model: ols}
table: {show: {rho: [bias, rmse, se, coverage, frac_rej], noise: mean}}
