title: Data with both long memory and switching, from MRS-V-FIEGARCH(1,d,1)
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 12
published: {table: mrs_fiegarch_table12, replications: 300}

seed: 2023
replications: 300
grid: {T: 5000}

dgp:
  mrs-v-fiegarch:
    model: mrs-v-fiegarch
    dist: t
    grid:
      p11, p22: [[0.99, 0.999], [0.999, 0.99], [0.99, 0.99], [0.999, 0.999]]
      d: [0.25, 0.30, 0.40]
    params:  # alpha is minus the paper's phi
      {omega1: 0.1, omega2: 1, alpha1: -0.2, alpha2: -0.3, beta1: 0.3, beta2: 0.2, nu: 3,
       theta1: 1, theta2: 1, gamma1: 0, gamma2: 0}
fit:
  fiegarch-t: {model: fiegarch, dist: t}
  mrs-v-fiegarch: {model: mrs-v-fiegarch, dist: t}

table:
  panels: model
  rows: [p11, p22, d]
  show: {d: [bias, se, rmse, frac_rej], p11: [bias, se, rmse], p22: [bias, se, rmse]}
  labels: {fiegarch-t: FIEGARCH, mrs-v-fiegarch: MRS-V-FIEGARCH}

claims:
  - says: With both long memory and switching, FIEGARCH overstates d.
    of: d
    statistic: bias
    where: {model: fiegarch-t}
    expect: above
    against: 0
  - says: With both long memory and switching, MRS-V-FIEGARCH has the smaller bias of d.
    of: d
    statistic: abs_bias
    where: {model: mrs-v-fiegarch}
    expect: below
    against: {model: fiegarch-t}

figures:
  estimates:
    kind: distribution
    of: d
    where: {d: 0.30}
    panels: [p11, p22]
    caption: Data with both long memory and switching, d = 0.30.

doubts:
  form:  # its persistence is alpha + beta, which is GARCH's
    level:
      says: the level form (FIGARCH, MRS-GARCH) of every log model
      dgp:
        mrs-v-fiegarch:
          model: mrs-v-figarch
          params:
            {phi1: 0.2, phi2: 0.3, alpha1: null, alpha2: null,
             theta1: null, theta2: null, gamma1: null, gamma2: null}
      fit:
        fiegarch-t: {model: figarch}
        mrs-v-fiegarch: {model: mrs-v-figarch}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        fiegarch-t: {search: local, start: {d: 0.5, phi: 0.1, beta: 0.4}}
        mrs-v-fiegarch: {search: local, start: {d: 0.5, p11: 0.99, p22: 0.99}}
  region:  # the printed phi is small
    narrow:
      says: the usual sufficient conditions on FIGARCH
      fit:
        fiegarch-t: {region: arch}
  region-with-regimes:  # these models may have had the same conditions
    narrow:
      says: the usual sufficient conditions on FIGARCH with regimes
      fit:
        mrs-v-fiegarch: {region: arch}

readings:
  level: {options: {form: level}}
  searched:
    chosen_by_search: true
    options:
      form: level
      search: local

explained:
  digest: b6079eafcf17
  says: 'Verdict: unexplained. No explanation of the whole table was found in 9 combinations and the
    slips of printing. The search chose the level form (FIGARCH, MRS-GARCH) of every log model; and
    one local search from a usual start, which is not nearer beyond noise in the held-out cells. See
    explained/mrs_fiegarch_table12.md among the results, which `mcrep explain` writes.'
