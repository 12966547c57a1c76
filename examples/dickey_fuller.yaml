source: Fuller (1976), Introduction to Statistical Time Series
published: {file: dickey_fuller.csv}
seed: 1976
replications: 20000
grid: {T: [25, 50, 100, 250, 500]}
dgp: {model: random_walk}
fit: {model: dickey_fuller}
table:
  panels: parameter
  digits: 2
  show: {tau: &left [quantile_0.01, quantile_0.05, quantile_0.1], tau_mu: *left, tau_tau:
    [quantile_0.01, quantile_0.025, quantile_0.05, quantile_0.1,
     quantile_0.9, quantile_0.95, quantile_0.975, quantile_0.99]}
