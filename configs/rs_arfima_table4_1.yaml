title: RS-ARFIMA-GARCH fitted to pure ARFIMA and to pure RS-GARCH
paper: Fofana, Diop and Hili (2018), African Journal of Applied Statistics 5(2), 469-487
source: Fofana, Diop and Hili (2018), Table 4.1
published: {table: rs_arfima_table4_1, replications: 100}

seed: 2018
replications: 100
grid: {T: 1000}

dgp:
  arfima:
    model: arfima
    grid: {d: [0.2, 0.4]}
    params: {mu: 0, omega: 0.015}
  rs-garch:
    model: rs-garch
    grid:
      p11, p22, mu1, mu2: [[0.99, 0.99, -0.5, 0.5], [0.98, 0.99, -2, 2]]
    params: {omega1: 0.015, omega2: 0.065, alpha1: 0.12, alpha2: 0.35, beta1: 0.25, beta2: 0.18}
fit: {model: rs-arfima-garch}

table:
  panels: dgp
  rows: parameter
  columns: [d, p11]
  show:
    {p11: &both [true_value, mean], p22: *both, mu1: *both, mu2: *both,
     omega1: *both, omega2: *both, alpha1: *both, alpha2: *both, beta1: *both, beta2: *both,
     d: *both}
  labels: {arfima: ARFIMA data, rs-garch: RS-GARCH data}
notes:
  - Each fit's chains run until they have mixed.
  - Each figure is the mean over replications of the posterior mean.
  - The paper gives no number of replications, and a sample size only in a figure's caption.
  - It gives no variance for its ARFIMA; we use 0.015.

claims:
  - says: The sampler recovers d.
    of: d
    statistic: bias
    where: {dgp: arfima}
    expect: near
    against: 0
    tolerance: 0.05
  - says: The sampler finds no long memory in pure switching data.
    of: d
    statistic: mean
    where: {dgp: rs-garch}
    expect: near
    against: 0
    tolerance: 0.05

doubts:
  prior:  # the paper gives none, and prints GARCH terms within 0.01 of zero on ARFIMA data
    no-garch:
      says: the GARCH terms held at zero on ARFIMA data
      where: {dgp: arfima}
      fit: {fix: {alpha1: 0, alpha2: 0, beta1: 0, beta2: 0}}

readings:
  one-series:  # the paper gives no number of replications, and speaks of simulating "a series"
    says: each printed figure judged as the estimate from one series
    published: {replications: 1}
  searched:
    chosen_by_search: true
    options:
      prior: no-garch

explained:
  digest: c6ede0dcce79
  says: 'Verdict: partly. Of 2 combinations and the slips of printing, the search chose the GARCH
    terms held at zero on ARFIMA data. That closes 38% of the distance in the cells that did not choose
    it, and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. See explained/rs_arfima_table4_1.md among the results, which `mcrep
    explain` writes.'
