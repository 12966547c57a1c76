title: Residual diagnostics on FIEGARCH(1,d,1) data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 5
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table5, replications: 100}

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
  fiegarch-t: {model: fiegarch, dist: t}
  mrs-egarch-t: {model: mrs-egarch, dist: t}

table:
  rows: [d, phi, beta, parameter]
  columns: model
  show: {bds10: [mean, se], q10_squared: [mean, se], arch10: [mean, se], rmse: [mean, se]}
  labels:
    {fiegarch-t: FIEGARCH, mrs-egarch-t: MRS-EGARCH,
     bds10: BDS(10), q10_squared: Q(10) of squares, arch10: ARCH(10), rmse: RMSE}

doubts:
  form:  # its persistence is alpha + beta, which is GARCH's
    level:
      says: the level form (FIGARCH, MRS-GARCH) of every log model
      dgp:
        fiegarch: {model: figarch, params: {alpha: null, theta: null, gamma: null}}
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
  digest: '1125e15e664b'
  says: 'Verdict: explained. Of 9 combinations and the slips of printing, the search chose the level
    form (FIGARCH, MRS-GARCH) of every log model; one local search from a usual start; and alpha +
    beta below 1 in each regime. That agrees with the printed table, also in the cells that did not
    choose it. A gap of 2.5 standard errors in each figure could have gone unseen. The test allows
    for 2 figures over four errors off. Too noisy to judge: 66 of 144 figures. The table cannot tell
    the choice from 3 rivals: (1) the level form (FIGARCH, MRS-GARCH) of every log model; and one
    local search from a usual start; (2) the level form (FIGARCH, MRS-GARCH) of every log model; one
    local search from a usual start; and the usual sufficient conditions on FIGARCH; (3) the level
    form (FIGARCH, MRS-GARCH) of every log model; one local search from a usual start; the usual sufficient
    conditions on FIGARCH; and alpha + beta below 1 in each regime. See explained/mrs_fiegarch_table5.md
    among the results, which `mcrep explain` writes.'
