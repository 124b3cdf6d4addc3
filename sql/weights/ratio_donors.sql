-- One row is a dual area in a group of donors, with the ratio Z that the group gives to areas with one system
-- (Yusuf, paragraph 18). A group is the dual areas of a province and type, or of the whole province.
-- x is what that system listed. The paragraph takes C + R for the register; n1 avoids counting an extension twice.
-- `influence` is sqrt(k / (k - 1)) u of docs/method.md#the-error-of-z, and 0 in a group of one.
{{ config(key=["year", "ratio_id", "area_id"]) }}
with candidates as (
    select
        year, province, event, single_system, area_id, by_type,
        case when by_type then coalesce(area_type, '') else '' end as donor_type,
        estimate,
        case single_system when 'LR' then lr_events else matched + cs_only end as x,
        single_system_ratio,
        base_factor
    from (select distinct year, province, systems as single_system from {{ ref("round_areas") }} where systems <> 'LR+CS') as needed
    join {{ ref("dual_system") }} using (year, province)
    join {{ ref("deck_areas") }} using (year, province, area_id)
    join (select year, single_system_ratio from {{ source("rounds") }}) as settings using (year)
    cross join (values (true), (false)) as groups (by_type)
    where deck = 'AN'
),
-- Both forms of Z are a ratio of sums. 'sums' weights K and x by the base factor. 'mean' weights them by 1 / x,
-- which gives the plain mean of K / x.
weighted as (
    select *, case single_system_ratio when 'sums' then base_factor else 1 / x end as weight
    from candidates
    where single_system_ratio = 'sums' or x > 0
),
grouped as (
    select
        *,
        dense_rank() over (partition by year order by province, event, single_system, by_type, donor_type) as ratio_id,
        count(*) over same_group as donors,
        nullif(sum(weight * x) over same_group, 0) as summed_x,
        -- If a donor has no K, the group has no ratio.
        case when count(estimate) over same_group = count(*) over same_group then sum(weight * estimate) over same_group end as summed_k
    from weighted
    window same_group as (partition by year, province, event, single_system, by_type, donor_type)
)
select
    year, ratio_id, area_id, province, event, single_system, by_type, donor_type, donors,
    summed_k / summed_x as ratio,
    coalesce(sqrt(cast(donors as double precision) / nullif(donors - 1, 0)), 0)
        * weight * (estimate - x * summed_k / summed_x) / summed_x as influence
from grouped
where summed_x is not null
