title: MRS-EGARCH(1,1) fitted to its own data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 2
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table2, replications: 100}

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
  mrs-egarch-n: {model: mrs-egarch, dist: normal, derived: {P1: beta1, P2: beta2}}
  mrs-egarch-t: {model: mrs-egarch, dist: t, derived: {P1: beta1, P2: beta2}}

table:
  panels: model
  rows: [p11, p22, P1, P2]
  show:
    p11: [bias, rmse, se]
    p22: [bias, rmse, se]
    P1: [bias, rmse, se]
    P2: [bias, rmse, se]
  labels: {mrs-egarch-n: Normal errors, mrs-egarch-t: Student's t errors}

claims:
  - says: On fat-tailed data, normal errors bias the transition probabilities more than t errors.
    of: [p11, p22]
    statistic: abs_bias
    where: {model: mrs-egarch-n}
    expect: above
    against: {model: mrs-egarch-t}

inconsistencies:
  - says: The text gives 300 replications, and the printed figures point to about 100.
    check: replications
    stated: 300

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
        mrs-egarch-n: {model: mrs-garch, derived: {P1: alpha1 + beta1, P2: alpha2 + beta2}}
        mrs-egarch-t: {model: mrs-garch, derived: {P1: alpha1 + beta1, P2: alpha2 + beta2}}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        mrs-egarch-n: {search: local, start: {p11: 0.99, p22: 0.99}}
        mrs-egarch-t: {search: local, start: {p11: 0.99, p22: 0.99}}
  persistence:  # no printed mean persistence is above 1
    below-one:
      says: alpha + beta below 1 in each regime
      fit:
        mrs-egarch-n: {region: stationary}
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
  digest: f34eabe3015e
  says: 'Verdict: partly. Of 6 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; one local search from a usual start; and alpha +
    beta below 1 in each regime. That closes 46% of the distance in the cells that did not choose
    it, and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. See explained/mrs_fiegarch_table2.md among the results, which `mcrep
    explain` writes.'
