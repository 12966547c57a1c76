title: RS-ARFIMA-GARCH fitted to its own data
paper: Fofana, Diop and Hili (2018), African Journal of Applied Statistics 5(2), 469-487
source: Fofana, Diop and Hili (2018), Table 4.2
published: {table: rs_arfima_table4_2, replications: 100}

seed: 2018
replications: 100
grid:
  T: 1000
  d, p11, p22, mu1, mu2: [[0.2, 0.99, 0.99, -0.5, 0.5], [0.4, 0.98, 0.99, -2, 2]]

dgp:
  model: rs-arfima-garch
  params: {omega1: 0.015, omega2: 0.065, alpha1: 0.12, alpha2: 0.35, beta1: 0.25, beta2: 0.18}
fit: {model: rs-arfima-garch}

table:
  rows: parameter
  columns: [d, p11]
  show:
    {p11: &both [true_value, mean], p22: *both, mu1: *both, mu2: *both,
     omega1: *both, omega2: *both, alpha1: *both, alpha2: *both, beta1: *both, beta2: *both,
     d: *both}
notes:
  - Each fit's chains run until they have mixed.
  - Each figure is the mean over replications of the posterior mean.
  - The paper gives no number of replications, and a sample size only in a figure's caption.

claims:
  - says: The sampler recovers d.
    of: d
    statistic: bias
    expect: near
    against: 0
    tolerance: 0.05
  - says: The sampler recovers the transition probabilities.
    of: [p11, p22]
    statistic: bias
    expect: near
    against: 0
    tolerance: 0.02

figures:
  estimates:
    kind: distribution
    of: d
    panels: d
    caption: Posterior means.

doubts:
  chains:  # the text speaks of one run of 5,000 sweeps
    one:
      says: a single chain of 5,000 sweeps
      fit: {chains: 1, sweeps: 5000}

readings:
  one-series:  # the paper gives no number of replications, and speaks of simulating "a series"
    says: each printed figure judged as the estimate from one series
    published: {replications: 1}

explained:
  digest: '3b890092366c'
  says: 'Verdict: unexplained. No explanation of the whole table was found in 2 combinations and the
    slips of printing. The search keeps the stated spec. See explained/rs_arfima_table4_2.md among
    the results, which `mcrep explain` writes.'
