-- One row is a domain's part of the variance of a figure in `estimates`. A figure's parts add up to its se squared.
-- A domain with one area has no variance, and then no domain has a share.
{{ config(view=true, by_round=true, key=["year", "province", "series", "basis", "indicator", "sex", "age_group", "domain_province", "domain"]) }}
with lone_domains as (
    select distinct period, figure_id, province as domain_province, domain, true as is_lone
    from {{ ref("figure_sources") }}
    join {{ by_period("deck_areas") }} using (period, deck)
    where deviation_scale is null
),
reported_domains as (
    select distinct period, {{ reported_province() }} as province, province as domain_province, domain
    from {{ by_period("round_strata") }}
    {{ for_province_and_all() }}
),
variances as (
    select period, figure_id, province, area_province as domain_province, domain, sum(power(deviation, 2)) as variance
    from {{ ref("area_deviations") }}
    group by period, figure_id, province, area_province, domain
),
parts as (
    select
        figure_status.*, domain_province, domain,
        case when estimate is not null and is_lone is null then coalesce(variance, 0) end as variance
    from {{ ref("figure_status") }} as figure_status
    join reported_domains using (period, province)
    left join variances using (period, figure_id, province, domain_province, domain)
    left join lone_domains using (period, figure_id, domain_province, domain)
)
select
    period as year, province, series, basis, indicator, sex, age_group, domain_province, domain, variance,
    case when has_se then variance / nullif(sum(variance) over (partition by period, figure_id, province), 0) end as variance_share,
    case when variance is null then status_note end as note,
    simulated
from parts
