title: MRS-EGARCH(1,1) fitted to FIEGARCH(1,d,1) data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 4
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table4, replications: 100}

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
  mrs-egarch-t: {model: mrs-egarch, dist: t, derived: {P1: beta1, P2: beta2}}

table:
  rows: [d, phi, beta]
  show: {p11: [mean, se], p22: [mean, se], P1: [mean, se], P2: [mean, se], nu: [mean, se]}

claims:
  - says: Long memory passes for persistent regimes.
    of: [p11, p22]
    statistic: mean
    expect: above
    against: 0.9

doubts:
  form:  # its persistence is alpha + beta, which is GARCH's
    level:
      says: the level form (FIGARCH, MRS-GARCH) of every log model
      dgp:
        fiegarch: {model: figarch, params: {alpha: null, theta: null, gamma: null}}
      fit:
        mrs-egarch-t: {model: mrs-garch, derived: {P1: alpha1 + beta1, P2: alpha2 + beta2}}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        mrs-egarch-t: {search: local, start: {p11: 0.99, p22: 0.99}}
  persistence:  # no printed mean persistence is above 1
    below-one:
      says: alpha + beta below 1 in each regime
      fit:
        mrs-egarch-t: {region: stationary}

readings:
  level: {options: {form: level}}
  searched:
    chosen_by_search: true
    options:
      form: level
      search: local
      persistence: below-one

explained:
  digest: c40af8e1b36b
  says: 'Verdict: partly. Of 6 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; one local search from a usual start; and alpha +
    beta below 1 in each regime. That closes 89% of the distance in the cells that did not choose
    it, and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. See explained/mrs_fiegarch_table4.md among the results, which `mcrep
    explain` writes.'
