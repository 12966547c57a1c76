title: The dollar-euro exchange rate
paper: Fofana, Diop and Hili (2018), African Journal of Applied Statistics 5(2), 469-487
source: Fofana, Diop and Hili (2018), Table 5.1
published: {table: rs_arfima_table5_1}

data:
  usd-euro:
    {file: usd_eur.csv, name: "US dollars a euro, daily", first: 1999-01-04, last: 2014-03-14,
     holidays: carry, use: prices,
     stand_in: {package: sterling, first: 1999-01-04, last: 2014-03-14}}

table:
  rows: parameter
  columns: series
  show:
    {mean: value, median: value, max: value, min: value, sd: value, skewness: value,
     kurtosis: value, jarque_bera: value}
  labels:
    {usd-euro: USD/EUR, mean: Mean, median: Median, max: Max, min: Min, sd: S.D.,
     skewness: Skewness, kurtosis: Kurtosis, jarque_bera: Jarque-Bera}
