source: Shimotsu and Phillips (2005), Table 1
published: {file: shimotsu_phillips_table1.txt, replications: 10000}
seed: 1
replications: 2000
grid:
  T: 500
  d: [-3.5, -2.3, -1.7, -1.3, -0.7, -0.3, 0, 0.3, 0.7, 1.3, 1.7, 2.3, 3.5]
dgp: {model: arfima, presample: zero}
fit:
  exact: {model: exact-local-whittle, m: 56, bounds: [-6, 6]}
  untapered: {model: local-whittle, m: 56, bounds: [-6, 6]}
table:
  rows: d
  columns: model
  show: {d: [bias, s.d., MSE]}
