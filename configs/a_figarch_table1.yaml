title: A-FIGARCH(0,d,0,k) and FIGARCH(0,d,0)
source: Baillie and Morana (2009), Table 1
# The paper's "rmse" is its squared bias plus its SE, not a root mean square.
published: {table: a_figarch_table1, replications: 500, rmse: from-bias-and-se}

seed: 2009
replications: 500
grid:
  design: [m1, m2, m3]
  T: 3000
  d: [0.15, 0.30, 0.45]
  k: [0, 1, 2, 3, 4]
designs: {m1: [0.5], m2: [0.5, 1], m3: [0.5, 4, 1]}

dgp: {model: figarch, p: 0, q: 0, dist: normal, placement: outside, params: {beta: 0, phi: 0}}
fit: {model: figarch, p: 0, q: 0, dist: normal, placement: outside, mean: zero}

table:
  rows: [k, design]
  columns: d
  headings: {columns: "A-F(0, {d}, 0, k)"}
  show: {d: [bias, rmse, se]}
  digits: 3

readings:
  m2-eightfold:
    designs: {m2: [0.5, 4]}
    notes: In design m2 the intercept rises eightfold, as in m3, where the paper's text doubles it.
