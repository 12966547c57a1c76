seed: 1
replications: 200
grid: {T: 500, d: [0.1, 0.3]}
dgp: {model: arfima}
fit: {fracdiff: {model: fracdiff}, whittle: {model: whittle}}
table: {show: {d: [bias, se]}}
