paper: A made-up paper
source: Doe (2020), Table 2
published: {file: paper.csv, replications: 1000}
seed: 1
replications: 100
grid: {T: [8, 12], rho: [0.7, 0.9]}
dgp: {model: ar1}
fit: {model: ols}
table: {show: {rho: [bias, se]}}
inconsistencies:
  - {says: The SEs fall too slowly., check: shrinks, of: rho}
  - {says: The estimates do not follow the truth., check: follows, of: rho}
doubts:
  constant:
    fitted: {says: a constant in the régression, fit: {constant: true}}
  start:
    zero: {says: series that start from zero, where: {T: 8}, dgp: {stationary: false}}

readings:
  searched:
    chosen_by_search: true
    options:
      constant: fitted

explained:
  digest: ea495f727460
  says: "The printed figures are like those made with a constant in the r\xE9gression. Of 4 combinations\
    \ searched, that is the one chosen, and it closes 100% of the distance to the printed figures\
    \ in cells that did not choose it. See explained/paper.md among the results, which `mcrep explain`\
    \ writes."
