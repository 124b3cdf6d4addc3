-- One row is a figure of series CD as it would be if no event escaped both systems. For totals and crude rates this is
-- the least that any dependence between the systems allows. The columns are those of `estimates`.
-- @use assumed_dependence = no_missed_events
select * from estimates where series = 'CD'
