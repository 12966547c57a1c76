title: FIEGARCH(1,d,1) fitted to its own data
source: Axioms 12(5), 446 (2023), Table 1
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table1, replications: 100}

seed: 2023
replications: 300
grid: {T: 5000}

dgp:
  fiegarch:
    model: fiegarch
    dist: t
    grid:
      d: [0.25, 0.30, 0.40]
      phi, beta: [[0.20, 0.30], [0.25, 0.25], [0.30, 0.20]]
    params: {omega: 0.1, alpha: -phi, theta: 1, gamma: 0, nu: 3}
fit:
  fiegarch-n: {model: fiegarch, dist: normal, derived: {phi: -alpha}}
  fiegarch-t: {model: fiegarch, dist: t, derived: {phi: -alpha}}

table:
  panels: model
  rows: [d, phi, beta]
  show: {d: [bias, rmse, se], phi: [bias, rmse, se], beta: [bias, rmse, se]}
  labels: {fiegarch-n: Normal errors, fiegarch-t: Student's t errors}
