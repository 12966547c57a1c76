title: A-HYEGARCH(0,d,0,k) under structural change
paper: Shi and Yang (2018), Risks 6(2), 26
source: Shi and Yang (2018), Table 3
published: {table: a_hyegarch_table3, replications: 500}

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
  p: 0
  q: 0
  dist: t
  params: {tau: 0.5, theta: 1, gamma: 0, nu: 3}
fit:
  model: hyegarch
  p: 0
  q: 0
  dist: t
  mean: zero

table:
  panels: T
  rows: [k, design]
  columns: d
  headings: {columns: "A-HYEGARCH(0,{d},0,k)"}
  show: {d: [bias, rmse, se]}
notes: All parameters are estimated, with d and tau in [0, 1].

claims:
  - says: Breaks that are ignored bias d upward.
    of: d
    statistic: bias
    where: {k: 0}
    expect: above
    against: 0
  - says: Under breaks, Fourier terms reduce the bias of d.
    of: d
    statistic: abs_bias
    where: {k: [1, 2, 3, 4]}
    expect: below
    against: {k: 0}

figures:
  bias:
    kind: statistic
    of: d
    statistic: bias
    x: k
    where: {T: 3000}
    panels: d
    caption: A-HYEGARCH(0,d,0,k) with one break (m2) and two (m3), T = 3000.
  estimates:
    kind: distribution
    of: d
    where: {T: 3000, k: [0, 3]}
    panels: [design, d]
    caption: With and without Fourier terms, T = 3000.

inconsistencies:
  - says: The text confines the estimate of d to [0, 0.5), and the printed biases and SEs do not.
    check: range
    of: d
    between: [0, 0.5]

readings:
  literal:
    fit:
      bounds: {d: [0, 0.4999]}
      fix: {tau: 0.5, theta: 1, gamma: 0, nu: 3}
    notes: As the paper's text has it, d is below 0.5, and tau, theta, gamma and nu are known.
