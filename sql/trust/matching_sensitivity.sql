-- One row is a figure of series CD, beside what it would be with the doubtful pairs all accepted and all rejected.
{{ config(view=true, planned=true, key=["year", "province", "indicator", "sex", "age_group"]) }}
select
    year, province, indicator, sex, age_group, unit, estimate, se, doubtful_accepted, doubtful_rejected, note, simulated
from {{ view("estimates") }}
{% for outcome in ["accepted", "rejected"] %}
left join (
    select period as year, province, indicator, sex, age_group, estimate as doubtful_{{ outcome }}
    from {{ ref("figure_status", doubtful=outcome, series=["CD"]) }}
) as {{ outcome }} using (year, province, indicator, sex, age_group)
{% endfor %}
where series = 'CD'
