title: Li-Mak statistics at 10 lags
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 7
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table7, replications: 100}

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
  fiegarch-t: {model: fiegarch, dist: t}
  mrs-egarch-t: {model: mrs-egarch, dist: t}

table:
  panels: dgp
  rows: [d, phi, beta, p11, p22, P1, P2]
  columns: [parameter, model]
  show: {li_mak_weighted: [mean, se], li_mak: [mean, se]}
  labels:
    {fiegarch: FIEGARCH data, mrs-egarch: MRS-EGARCH data,
     fiegarch-t: FIEGARCH, mrs-egarch-t: MRS-EGARCH, li_mak_weighted: Weighted, li_mak: Plain}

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
        fiegarch-t: {model: figarch}
        mrs-egarch-t: {model: mrs-garch}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        fiegarch-t: {search: local, start: {d: 0.5, phi: 0.1, beta: 0.4}}
        mrs-egarch-t: {search: local, start: {p11: 0.99, p22: 0.99}}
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
  digest: '7adf90533f64'
  says: 'Verdict: partly. Of 9 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; one local search from a usual start; and alpha +
    beta below 1 in each regime. That closes 62% of the distance in the cells that did not choose
    it, and what is left is beyond chance. Something not on the list is at work, and the chosen options
    may only stand in for it. See explained/mrs_fiegarch_table7.md among the results, which `mcrep
    explain` writes.'
