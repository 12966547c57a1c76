seed: 2
replications: 3
grid: {T: 1000}
dgp: {model: garch, params: {omega: 0.1, alpha: 0.1, beta: 0.8, nu: 6}}
fit: {direct: {model: garch}, wrapped: {model: wrapped}}
table: {show: {beta: [bias, coverage]}}
