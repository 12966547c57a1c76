title: The augmented Dickey-Fuller test on dollar-euro returns
paper: Fofana, Diop and Hili (2018), African Journal of Applied Statistics 5(2), 469-487
source: Fofana, Diop and Hili (2018), Table 5.2
published: {table: rs_arfima_table5_2}

data:
  usd-euro:
    {file: usd_eur.csv, name: "US dollars a euro, daily", first: 1999-01-04, last: 2014-03-14,
     holidays: carry, use: returns,
     stand_in: {package: sterling, first: 1999-01-04, last: 2014-03-14}}

table:
  rows: series
  show:
    {adf_lag_order: value, adf: [value, p_value],
     adf_critical_1pct: value, adf_critical_5pct: value}
  names: {adf: adf6}
  labels:
    {usd-euro: USD/EUR, adf_lag_order: Lags by AIC, adf: ADF with 6 lags,
     adf_critical_1pct: 1% critical value, adf_critical_5pct: 5% critical value}
notes:
  - The regression has a constant and a trend. The p-value and critical values are MacKinnon's.
  - The paper's caption names the log of the rate; its statistic is that of the returns.

figures:
  autocorrelations:
    kind: autocorrelations
    caption: Daily returns.

inconsistencies:
  - says: The caption names the log of the rate, and the statistic is that of the returns.
