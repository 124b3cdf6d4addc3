-- One row is a figure of series CD as it would be if every doubtful pair were rejected. The columns are those of `estimates`.
{{ config(view=true, by_round=true, key=["year", "province", "indicator", "sex", "age_group"]) }}
select * from {{ ref("estimates", doubtful="rejected", series=["CD"]) }}
