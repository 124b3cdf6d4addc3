-- One row is a figure of series CD as it would be if no event escaped both systems. For totals and crude rates this is
-- the least that any dependence between the systems allows. The columns are those of `estimates`.
{{ config(view=true, by_round=true, key=["year", "province", "indicator", "sex", "age_group"]) }}
select * from {{ ref("estimates", odds_ratio=0, series=["CD"]) }}
