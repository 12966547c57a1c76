title: What a needless second ARCH term costs
seed: 1986
replications: 500
grid: {T: [500, 2000]}
dgp: {model: garch, dist: normal, params: {omega: 0.1, alpha: 0.1, beta: 0.8}}
fit:
  GARCH(1,1): {model: garch, dist: normal}
  GARCH(2,1): {model: garch21}
table:
  rows: [T, model]
  show: {beta: [median_bias, rmse, efficiency], bic: lowest}
  digits: 3
