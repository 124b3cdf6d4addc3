-- One row is a figure of series CD as it would be if every doubtful pair were rejected. The columns are those of `estimates`.
-- @use counted_links = links_doubtful_rejected
select * from estimates where series = 'CD'
