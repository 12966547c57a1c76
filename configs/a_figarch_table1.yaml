title: A-FIGARCH(0,d,0,k) and FIGARCH(0,d,0)
paper: Baillie and Morana (2009), Journal of Economic Dynamics and Control 33, 1577-1592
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

claims:
  - says: Breaks that are ignored bias d upward.
    of: d
    statistic: bias
    where: {design: [m2, m3], k: 0}
    expect: above
    against: 0
  - says: Under breaks, Fourier terms reduce the bias of d.
    of: d
    statistic: abs_bias
    where: {design: [m2, m3], k: [1, 2, 3, 4]}
    expect: below
    against: {k: 0}
  - says: Under breaks, Fourier terms reduce the RMSE of d.
    of: d
    statistic: rmse
    where: {design: [m2, m3], k: [1, 2, 3, 4]}
    expect: below
    against: {k: 0}
  - says: Without breaks, Fourier terms cost nothing in the bias of d.
    of: d
    statistic: abs_bias
    where: {design: m1, k: [1, 2, 3, 4]}
    expect: below
    against: {k: 0}
    tolerance: 0.01
  - says: Without breaks, Fourier terms cost nothing in the RMSE of d.
    of: d
    statistic: rmse
    where: {design: m1, k: [1, 2, 3, 4]}
    expect: below
    against: {k: 0}
    tolerance: 0.01

figures:
  bias:
    kind: statistic
    of: d
    statistic: bias
    x: k
    panels: [d, design]
    caption: A-FIGARCH(0,d,0,k) with no break (m1), one (m2) and two (m3).
  estimates:
    kind: distribution
    of: d
    where: {k: [0, 4], d: [0.15, 0.45]}
    panels: [d, design]

inconsistencies:
  - says: The figures printed as RMSE are not root mean squared errors.
    check: rmse
  - says:
      The bias for d = 0.30, m3 and k = 4 has a doubtful sign, being the only negative one over k.

doubts:
  jump:  # the text doubles the intercept, and the printed biases of m2 are nearly those of m3
    eightfold:
      says: an eightfold jump in design m2
      designs: {m2: [0.5, 4]}
  search:  # the text names no optimiser
    local:
      says: one local search from the stated values
      fit: {search: local, start: truth}
  stopping:  # the printed SEs fall as k grows, and Fourier terms remove little bias
    three-steps:
      says: BFGS stopped three steps from the stated values where k > 0
      where: {k: [1, 2, 3, 4]}
      fit: {search: bfgs, start: truth, max_steps: 3}
    ten-steps:
      says: BFGS stopped ten steps from the stated values where k > 0
      where: {k: [1, 2, 3, 4]}
      fit: {search: bfgs, start: truth, max_steps: 10}
  presample:  # the estimation "neglects starting values"
    zero:
      says: squares of zero before the sample
      fit: {presample: zero}
  burn:  # the text mentions none
    none:
      says: no burn-in
      dgp: {burn: 0}

readings:
  m2-eightfold:
    designs: {m2: [0.5, 4]}
    notes: In design m2 the intercept rises eightfold, as in m3, where the paper's text doubles it.
  searched:
    chosen_by_search: true
    options:
      jump: eightfold
      search: local
      stopping: ten-steps

explained:
  digest: '6991527967ed'
  says: 'Verdict: partly. Of 48 combinations and the slips of printing, the search chose an eightfold
    jump in design m2, one local search from the stated values and BFGS stopped ten steps from the
    stated values where k > 0. That closes 47% of the distance in the cells that did not choose it,
    and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. See explained/a_figarch_table1.md among the results, which `mcrep explain`
    writes.'
