-- One row is a domain's part of the variance of a figure in `estimates`. A figure's parts add up to its se squared.
-- A domain with one area has no variance, and then no domain has a share.
-- @inline
with lone_domains as (
    select distinct first_year, last_year, figure_id, province as domain_province, domain, true as is_lone
    from figure_sources
    join deck_areas_by_period using (first_year, last_year, deck)
    where domain_areas = 1
),
reported_domains as (
    select distinct
        first_year, last_year, case when whole then 'All' else province end as province,
        province as domain_province, domain
    from round_strata_by_period
    cross join (values (false), (true)) as scopes (whole)
),
parts as (
    select
        first_year, last_year, figure_id, province, domain_province, domain, has_se, note, simulated,
        case when estimate is not null and is_lone is null then coalesce(variance, 0) end as variance
    from figure_status
    join reported_domains using (first_year, last_year, province)
    left join variance_terms using (first_year, last_year, figure_id, province, domain_province, domain)
    left join lone_domains using (first_year, last_year, figure_id, domain_province, domain)
)
select
    last_year as year,
    province,
    series,
    basis,
    indicator,
    sex,
    age_group,
    domain_province,
    domain,
    variance,
    case when has_se then
        variance / nullif(sum(variance) over (partition by first_year, last_year, figure_id, province), 0)
    end as variance_share,
    case when variance is null then note end as note,
    simulated
from parts
join figures using (first_year, last_year, figure_id)
