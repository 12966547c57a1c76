title: Size (alpha = 0) and power of the ARCH-LM test under skewed errors
seed: 1982
replications: 2000
grid: {T: [250, 1000], skew: [0, -0.5], alpha: [0, 0.1, 0.2]}
dgp: {model: garch, p: 0, q: 1, dist: skewt, params: {omega: 1, nu: 6}}
# A constant variance, so that the test sees the series itself.
fit: {model: garch, p: 0, q: 0, dist: normal}
table:
  rows: [T, skew]
  columns: alpha
  show: {arch1: reject_0.05, arch5: reject_0.05}
  digits: 3
  mcse: true
claims:
  - {says: The size is between 2% and 8%., of: [arch1, arch5], statistic: reject_0.05,
     where: {alpha: 0}, expect: near, against: 0.05, tolerance: 0.03}
