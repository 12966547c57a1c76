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
  - says: Under breaks, the printed estimates hardly depend on the true d.
    check: follows
    of: d
  - says: The printed SEs fall too slowly as the sample grows fivefold.
    check: shrinks
    of: d
  - says: Neighbouring cells scatter more than 500 replications allow.
    check: scatter
    of: d
    along: d

doubts:
  news:  # the two coefficients of g are easily swapped, and papers name them both ways
    size:
      says: data driven by the size of each shock and not its sign (theta 0, gamma 1)
      dgp: {params: {theta: 0, gamma: 1}}
  steps:  # under breaks the printed estimates ignore the true d, as they do if the news is weak
    theta:
      says: the designs' levels put in theta and not in the intercept
      designs:
        m2: {levels: [0.1, 0.5], of: theta}
        m3: {levels: [0.1, 0.5, 0.3], of: theta}
      dgp: {params: {omega: 0.1, theta: null}}
    gamma:
      says: the designs' levels put in gamma and not in the intercept
      designs:
        m2: {levels: [0.1, 0.5], of: gamma}
        m3: {levels: [0.1, 0.5, 0.3], of: gamma}
      dgp: {params: {omega: 0.1, gamma: null}}
    weak-news:  # two decoys: if they come as near, the table shows only that the news is weak
      says: the breaks as stated, with weak news in the data (theta 0.1)
      dgp: {params: {theta: 0.1}}
    no-news:
      says: data with the breaks and no dynamics at all (theta 0)
      dgp: {params: {theta: 0}}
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
      steps: weak-news
      estimator: local

explained:
  digest: 4ed19a3c581c
  says: 'Verdict: partly. Of 44 combinations and the slips of printing, the search chose the breaks
    as stated, with weak news in the data (theta 0.1); and one local search from the true values.
    That closes 75% of the distance in the cells that did not choose it, and what is left is beyond
    chance. Something not on the list is at work, and the chosen options may only stand in for it.
    Not run, as their fits failed: 16 combinations. See explained/a_hyegarch_table3.md among the results,
    which `mcrep explain` writes.'
