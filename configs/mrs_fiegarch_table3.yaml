title: FIEGARCH(1,d,1) fitted to MRS-EGARCH(1,1) data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 3
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table3, replications: 100}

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
  fiegarch-t: {model: fiegarch, dist: t, derived: {phi: -alpha}}

table:
  rows: [p11, p22, P1, P2]
  show: {d: [mean, se, frac_rej], phi: [mean, se], beta: [mean, se], nu: [mean, se]}

claims:
  - says: Regime switching passes for long memory, and d = 0 is nearly always rejected.
    of: d
    statistic: frac_rej
    expect: above
    against: 0.9

figures:
  estimates:
    kind: distribution
    of: d
    panels: [p11, p22]
    caption: FIEGARCH on switching data, which have no long memory.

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
        fiegarch-t: {model: figarch, derived: null}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        fiegarch-t: {search: local, start: {d: 0.5, phi: 0.1, beta: 0.4}}
  region:  # the printed phi is small
    narrow:
      says: the usual sufficient conditions on FIGARCH
      fit:
        fiegarch-t: {region: arch}

readings:
  level: {options: {form: level}}
  searched:
    chosen_by_search: true
    options:
      form: level
      search: local

explained:
  digest: '7691ceb12540'
  says: 'Verdict: partly. Of 5 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; and one local search from a usual start. That closes
    76% of the distance in the cells that did not choose it, and what is left is beyond chance. Something
    not on the list is at work, and the chosen options may only stand in for it. See explained/mrs_fiegarch_table3.md
    among the results, which `mcrep explain` writes.'
