title: 2S-V-FIEGARCH(1,d,1) on long-memory and on switching data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 9
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table9, replications: 100}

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
  2s-v-fiegarch: {model: 2s-v-fiegarch, dist: t}

table:
  panels: dgp
  rows: [d, phi, beta, p11, p22, P1, P2]
  show: {d: [mean, se, frac_rej], omega1: [mean, se], omega2: [mean, se], nu: [mean, se]}
  labels: {fiegarch: FIEGARCH data, mrs-egarch: MRS-EGARCH data}
notes: The second stage takes the regimes as known, so its tests ignore the error of the first.

claims:
  - says: Controlling for regimes takes d to zero on switching data.
    of: d
    statistic: mean
    where: {dgp: mrs-egarch}
    expect: near
    against: 0
    tolerance: 0.05
  - says: Controlling for regimes leaves d at its true value on long-memory data.
    of: d
    statistic: bias
    where: {dgp: fiegarch}
    expect: near
    against: 0
    tolerance: 0.05
  - says: With regimes controlled for, d = 0 is seldom rejected on switching data.
    of: d
    statistic: frac_rej
    where: {dgp: mrs-egarch}
    expect: below
    against: 0.1
  - says: With regimes controlled for, d = 0 is nearly always rejected on long-memory data.
    of: d
    statistic: frac_rej
    where: {dgp: fiegarch}
    expect: above
    against: 0.9

inconsistencies:
  - says: The text gives 300 replications, and the printed figures point to about 100.
    check: replications
    stated: 300

doubts:
  form:  # its persistence is alpha + beta, which is GARCH's
    level:
      says: the level form (FIGARCH, MRS-GARCH) of every log model
      dgp:
        fiegarch: {model: figarch, params: {alpha: null, theta: null, gamma: null}}
        mrs-egarch:
          model: mrs-garch
          params:
            {alpha1: 0.1, alpha2: 0.2, beta1: P1 - 0.1, beta2: P2 - 0.2,
             theta1: null, theta2: null, gamma1: null, gamma2: null}
      fit:
        2s-v-fiegarch: {model: 2s-v-figarch}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        2s-v-fiegarch: {search: local, start: {d: 0.5}}
  region-with-regimes:  # these models may have had the same conditions
    narrow:
      says: the usual sufficient conditions on FIGARCH with regimes
      fit:
        2s-v-fiegarch: {region: arch}

readings:
  level: {options: {form: level}}
  searched:
    chosen_by_search: true
    options:
      form: level
      search: local

explained:
  digest: '0fa20f008a20'
  says: 'Verdict: partly. Of 6 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; and one local search from a usual start. That closes
    65% of the distance in the cells that did not choose it, and what is left is beyond chance. Something
    not on the list is at work, and the chosen options may only stand in for it. See explained/mrs_fiegarch_table9.md
    among the results, which `mcrep explain` writes.'
