data: {made: {file: made.csv, kind: returns}}
fit: {model: garch}
table: {show: {beta: [estimate, std_error], q10: p_value}}
figures:
  memory: {kind: autocorrelations}
