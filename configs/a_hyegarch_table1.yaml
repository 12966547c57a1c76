title: HYEGARCH without structural change
paper: Shi and Yang (2018), Risks 6(2), 26
source: Shi and Yang (2018), Table 1
published: {table: a_hyegarch_table1, replications: 500}

seed: 2018
replications: 500
grid:
  design: m1
  T: [1000, 3000, 5000]
  p, q: [[0, 0], [1, 0], [1, 1]]
  d: [0.25, 0.35, 0.45]
  k: 0
designs: {m1: [0.1]}

dgp:
  model: hyegarch
  dist: t
  params: {tau: 0.5, alpha: 0.2, beta: 0.6, theta: 1, gamma: 0, nu: 3}
fit:
  model: hyegarch
  dist: t
  mean: zero
  bounds: {alpha: [0, 0.99], beta: [0, 0.99]}

table:
  panels: d
  rows: [T, d]
  columns: [p, q]
  headings: {columns: "A-HYEGARCH({p},d,{q},0)"}
  show: {d: [bias, rmse, se]}
notes: All parameters are estimated, with d and tau in [0, 1].

figures:
  estimates:
    kind: distribution
    of: d
    where: {T: 3000}
    panels: d
    caption: HYEGARCH without breaks, T = 3000.

inconsistencies:
  - says: The text confines the estimate of d to [0, 0.5), and the printed biases and SEs do not.
    check: range
    of: d
    between: [0, 0.5]
  - says: Neighbouring cells scatter more than 500 replications allow.
    check: scatter
    of: d
    along: d
  - says: In the largest sample, a printed SE is far above what the stated design gives.
    check: information
    of: d
    where: {T: 5000, p: 0, d: 0.45}

doubts:
  news:  # the two coefficients of g are easily swapped, and papers name them both ways
    size:
      says: data driven by the size of each shock and not its sign (theta 0, gamma 1)
      dgp: {params: {theta: 0, gamma: 1}}
  sizes:  # the text discards 9,000, 8,000 and 7,000 of 10,000 points
    discarded:
      says: samples of 1,000, 2,000 and 3,000 points
      grid: {T: [1000, 2000, 3000]}
  estimator:  # the text names no optimiser, and its limits contradict its tables
    local:
      says: one local search from the true values
      fit: {search: local, start: truth}
    literal:
      says: d below 0.5, with tau, theta, gamma and nu held at their stated values
      fit: {bounds: {d: [0, 0.4999]}, fix: {tau: 0.5, theta: 1, gamma: 0, nu: 3}}
      notes: null

readings:
  literal:
    fit:
      bounds: {d: [0, 0.4999]}
      fix: {tau: 0.5, theta: 1, gamma: 0, nu: 3}
    notes: As the paper's text has it, d is below 0.5, and tau, theta, gamma and nu are known.
  searched:
    chosen_by_search: true
    options:
      estimator: local

explained:
  digest: d8a125fa9e49
  says: 'Verdict: partly. Of 10 combinations and the slips of printing, the search chose one local
    search from the true values. That closes 35% of the distance in the cells that did not choose
    it, and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. Not run, as their fits failed: 2 combinations. See explained/a_hyegarch_table1.md
    among the results, which `mcrep explain` writes.'
