seed: 2
replications: 2
grid: {T: 600, dist: normal, design: step}
designs: {step: {levels: [0.1, 0.2], breaks: [0.375]}}
dgp: {model: garch, burn: 100, params: {alpha: 0.1, beta: 0.8}}
fit:
  climbed: {model: garch, search: local, start: {beta: 0.7}, region: stationary}
  stopped: {model: garch, search: slsqp, max_steps: 2, presample: zero}
table: {show: {beta: median_bias, arch5: reject_0.05, bic: lowest}}
