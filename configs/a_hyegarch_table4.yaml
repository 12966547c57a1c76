title: A-HYEGARCH(1,d,0,k) under structural change
source: Shi and Yang (2018), Table 4
published: {table: a_hyegarch_table4, replications: 500}

seed: 2018
replications: 500
grid:
  design: [m2, m3]
  T: [1000, 3000, 5000]
  d: [0.25, 0.35, 0.45]
  k: [0, 1, 2, 3, 4]
designs: {m2: [0.1, 0.5], m3: [0.1, 0.5, 0.3]}

dgp:
  model: hyegarch
  p: 1
  q: 0
  dist: t
  params: {tau: 0.5, beta: 0.6, theta: 1, gamma: 0, nu: 3}
fit:
  model: hyegarch
  p: 1
  q: 0
  dist: t
  mean: zero
  bounds: {beta: [0, 0.99]}

table:
  panels: T
  rows: [k, design]
  columns: d
  headings: {columns: "A-HYEGARCH(1,{d},0,k)"}
  show: {d: [bias, rmse, se]}
notes: All parameters are estimated, with d and tau in [0, 1].

readings:
  literal:
    fit:
      bounds: {d: [0, 0.4999]}
      fix: {tau: 0.5, theta: 1, gamma: 0, nu: 3}
    notes: As the paper's text has it, d is below 0.5, and tau, theta, gamma and nu are known.
