-- One row is a province's cell as the figures of one sex, or of both, see it (docs/method.md#ages).
-- `age_weight` multiplies its total in a figure by age. It spreads the few grouped ages over the ages that they
-- span, and then the unknown ages over all. Both are done within a class, which is a sex or unknown sex. A class
-- with no known age is spread like the others, so a cell can have a weight for a sex that is not its own.
{{ config(key=["year", "province_id", "basis", "cell_id", "asked_sex"]) }}
with groups as (
    select {{ age_class() }}, band_from as group_from, band_to as group_to, sum(total) as grouped
    from {{ ref("province_cells") }}
    where is_spread
    group by {{ age_class() }}, band_from, band_to
),
within_groups as (
    select
        year, province_id, basis, cell_id, is_spread,
        grouped / nullif(sum(total) filter (where not is_spread) over (partition by {{ age_class() }}, group_from, group_to), 0) as added
    from groups
    join {{ ref("province_cells") }} using ({{ age_class() }})
    where case when is_spread then band_from = group_from and band_to = group_to else band_from >= group_from and band_to <= group_to end
),
-- A group with no finer age of its class within it keeps its weight, and `total_cells` shares it out by years.
group_weights as (
    select
        year, province_id, basis, cell_id,
        case when not is_spread then 1 + coalesce(sum(added), 0) when count(added) > 0 then 0 else 1 end as group_weight
    from within_groups
    group by year, province_id, basis, cell_id, is_spread
),
in_class as (
    select
        *,
        sum(total) over same_class / nullif(sum(total) filter (where band_from is not null) over same_class, 0) as all_to_known,
        nullif(sum(total) filter (where class_has_ages) over same_event, 0) as aged_classes,
        sum(total) filter (where not class_has_ages) over same_event as ageless_both,
        sum(total) filter (where not class_has_ages and sex = 'male') over same_event as ageless_male,
        sum(total) filter (where not class_has_ages and sex = 'female') over same_event as ageless_female
    from {{ ref("province_cells") }}
    left join group_weights using (year, province_id, basis, cell_id)
    window same_class as (partition by {{ age_class() }}), same_event as (partition by year, province_id, basis, deck, event, tally)
),
by_asked_sex as (
    select
        *,
        case when asked_sex in ('both', sex) then 1 else 0 end as own_share,
        coalesce(
            case asked_sex when 'both' then ageless_both when 'male' then ageless_male else ageless_female end / aged_classes, 0
        ) as ageless_share
    from in_class
    cross join (values ('both'), ('male'), ('female')) as asked (asked_sex)
)
select
    year, province_id, province, basis, cell_id, asked_sex, deck, event, tally, sex, detail, band_from, band_to, is_spread,
    total, own_share, own_share * sample_count as sample_count,
    coalesce(group_weight, 1) * coalesce(all_to_known, 1) * (own_share + ageless_share) as age_weight
from by_asked_sex
where own_share = 1 or ageless_share > 0
