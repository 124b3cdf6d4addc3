-- One row is a series. All three estimate the same events, so they are compared and never added.
{{ config(view=true, key=["series"]) }}
select series, label, sort_order
from (values ('LR', 'Register', 1), ('CS', 'Survey', 2), ('CD', 'Dual system', 3)) as listed (series, label, sort_order)
