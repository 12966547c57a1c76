title: Residual diagnostics on MRS-EGARCH(1,1) data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 6
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table6, replications: 100}

seed: 2023
replications: 300
grid: {T: 5000}

dgp:
  mrs-egarch:
    model: mrs-egarch
    dist: t
    grid:
      p11, p22: [[0.99, 0.999], [0.999, 0.99], [0.99, 0.99], [0.999, 0.999]]
      P1, P2: [[0.7, 0.9], [0.8, 0.8], [0.9, 0.7]]
    params:
      {omega1: 0.1, omega2: 0.5, beta1: P1, beta2: P2, nu: 3,
       theta1: 0.1, theta2: 0.2, gamma1: 0, gamma2: 0}
fit:
  mrs-egarch-t: {model: mrs-egarch, dist: t}
  fiegarch-t: {model: fiegarch, dist: t}

table:
  rows: [p11, p22, P1, P2, parameter]
  columns: model
  show: {bds10: [mean, se], q10_squared: [mean, se], arch10: [mean, se], rmse: [mean, se]}
  labels:
    {fiegarch-t: FIEGARCH, mrs-egarch-t: MRS-EGARCH,
     bds10: BDS(10), q10_squared: Q(10) of squares, arch10: ARCH(10), rmse: RMSE}

claims:
  - says: Residual tests do not single out the wrong model, FIEGARCH, on switching data.
    of: [q10_squared, arch10]
    statistic: mean
    where: {model: fiegarch-t}
    expect: below
    against: {model: mrs-egarch-t}
    tolerance: 2

doubts:
  form:  # its persistence is alpha + beta, which is GARCH's
    level:
      says: the level form (FIGARCH, MRS-GARCH) of every log model
      dgp:
        mrs-egarch:
          model: mrs-garch
          params:
            {alpha1: 0.1, alpha2: 0.2, beta1: P1 - 0.1, beta2: P2 - 0.2,
             theta1: null, theta2: null, gamma1: null, gamma2: null}
      fit:
        mrs-egarch-t: {model: mrs-garch}
        fiegarch-t: {model: figarch}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        mrs-egarch-t: {search: local, start: {p11: 0.99, p22: 0.99}}
        fiegarch-t: {search: local, start: {d: 0.5, phi: 0.1, beta: 0.4}}
  region:  # the printed phi is small
    narrow:
      says: the usual sufficient conditions on FIGARCH
      fit:
        fiegarch-t: {region: arch}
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
  digest: '117acba8c9e5'
  says: 'Verdict: partly. Of 9 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; one local search from a usual start; and alpha +
    beta below 1 in each regime. That closes 93% of the distance in the cells that did not choose
    it, and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. See explained/mrs_fiegarch_table6.md among the results, which `mcrep
    explain` writes.'
