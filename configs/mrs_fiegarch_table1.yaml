title: FIEGARCH(1,d,1) fitted to its own data
paper: Modeling Long Memory and Regime Switching with an MRS-FIEGARCH Model, Axioms 12(5), 446
source: The MRS-FIEGARCH paper (2023), Table 1
# The text says 300 replications; the printed SEs and rejection shares imply about 100.
published: {table: mrs_fiegarch_table1, replications: 100}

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
  fiegarch-n: {model: fiegarch, dist: normal, derived: {phi: -alpha}}
  fiegarch-t: {model: fiegarch, dist: t, derived: {phi: -alpha}}

table:
  panels: model
  rows: [d, phi, beta]
  show: {d: [bias, rmse, se], phi: [bias, rmse, se], beta: [bias, rmse, se]}
  labels: {fiegarch-n: Normal errors, fiegarch-t: Student's t errors}

claims:
  - says: On fat-tailed data, FIEGARCH with normal errors still centres on the true d.
    of: d
    statistic: bias
    where: {model: fiegarch-n}
    expect: near
    against: 0
    tolerance: 0.05
  - says: On fat-tailed data, Student's t errors estimate d more precisely than normal ones.
    of: d
    statistic: se
    where: {model: fiegarch-t}
    expect: below
    against: {model: fiegarch-n}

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
      fit:
        fiegarch-n: {model: figarch, derived: null}
        fiegarch-t: {model: figarch, derived: null}
  search:  # the text names no optimiser
    local:
      says: one local search from a usual start
      fit:
        fiegarch-n: {search: local, start: {d: 0.5, phi: 0.1, beta: 0.4}}
        fiegarch-t: {search: local, start: {d: 0.5, phi: 0.1, beta: 0.4}}
  region:  # the printed phi is small
    narrow:
      says: the usual sufficient conditions on FIGARCH
      fit:
        fiegarch-n: {region: arch}
        fiegarch-t: {region: arch}

explained:
  digest: '4d1cc3bd3752'
  says: 'Verdict: unexplained. No explanation of the whole table was found in 5 combinations and the
    slips of printing. The search chose the level form (FIGARCH, MRS-GARCH) of every log model; and
    one local search from a usual start, which is not nearer beyond noise in the held-out cells. See
    explained/mrs_fiegarch_table1.md among the results, which `mcrep explain` writes.'
