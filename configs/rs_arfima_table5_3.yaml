title: Intervals of homogeneity in dollar-euro returns
paper: Fofana, Diop and Hili (2018), African Journal of Applied Statistics 5(2), 469-487
source: Fofana, Diop and Hili (2018), Table 5.3
published:
  table: rs_arfima_table5_3
  incomparable:
    homogeneity_t:
      The paper names neither its local model nor the series that it tests.

data:
  usd-euro:
    {file: usd_eur.csv, name: "US dollars a euro, daily", first: 1999-01-04, last: 2014-03-14,
     holidays: carry, use: absolute,
     stand_in: {package: sterling, first: 1999-01-04, last: 2014-03-14}}
intervals:
  - {name: 04/01/1999 - 07/09/2001, first: 1999-01-04, last: 2001-09-07}
  - {name: 09/02/2001 - 01/11/2002, first: 2001-02-09, last: 2002-11-01}
  - {name: 05/04/2002 - 21/03/2003, first: 2002-04-05, last: 2003-03-21}
  - {name: 23/08/2002 - 08/08/2003, first: 2002-08-23, last: 2003-08-08}
  - {name: 10/01/2003 - 26/12/2003, first: 2003-01-10, last: 2003-12-26}
  - {name: 30/05/2003 - 01/10/2004, first: 2003-05-30, last: 2004-10-01}
  - {name: 05/03/2004 - 08/07/2005, first: 2004-03-05, last: 2005-07-08}
  - {name: 10/12/2004 - 26/10/2007, first: 2004-12-10, last: 2007-10-26}
  - {name: 30/03/2007 - 25/09/2009, first: 2007-03-30, last: 2009-09-25}
  - {name: 27/02/2009 - 26/08/2011, first: 2009-02-27, last: 2011-08-26}
  - {name: 10/09/2010 - 01/06/2012, first: 2010-09-10, last: 2012-06-01}
  - {name: 17/06/2011 - 26/07/2013, first: 2011-06-17, last: 2013-07-26}
  - {name: 10/08/2012 - 14/03/2014, first: 2012-08-10, last: 2014-03-14}

table:
  rows: other
  show: {homogeneity_t: value}
  labels: {homogeneity_t: Statistic T}
  digits: 3
notes:
  - The statistic is ours, on the paper's intervals. Its 5% critical value is 0.382.
  - &silent
    The paper names neither its local model nor the series that it tests. We fit white noise with
    a mean to absolute returns, since the test hardly sees a change of variance in the returns.

readings:
  search:
    intervals: null
    notes: [The intervals are those that our own search finds at the 5% level., *silent]
