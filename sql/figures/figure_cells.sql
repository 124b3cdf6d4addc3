-- One row is a province's cell in a term of a figure, with the `weight` that it has there. That is 1, but in a part
-- by age it also spreads the unknown ages: those of the cell's own class, and those of classes with no known age.
{{ config(key=["period", "figure_id", "term", "part", "year", "province_id", "cell_id"]) }}
with cells_by_sex as (
    select
        period, year, province_id, province, basis, cell_id, deck, event, tally, band_from, band_to, parity_class,
        sample_count, total, all_to_known,
        {% if var("spans") %}
        case year when first_year then 'first' when last_year then 'last' end as round_of_cell,
        {% else %}
        'first' as round_of_cell,
        {% endif %}
        asked.sex,
        case when asked.sex in ('both', province_cells.sex) then 1 else 0 end as own_share,
        coalesce(
            case asked.sex when 'both' then ageless_both when 'male' then ageless_male else ageless_female end / aged_classes, 0
        ) as ageless_share
    from {{ by_period("province_cells") }}
    {% if var("spans") %}
    join {{ ref("periods") }} using (period, year)
    {% endif %}
    cross join (values ('both'), ('male'), ('female')) as asked (sex)
)
select
    period, figure_id, term, part, in_numerator, year, province_id, province, cell_id, total,
    own_share * sample_count as sample_count,
    sign * case when by_age then all_to_known * (own_share + ageless_share) else 1 end as weight
from {{ ref("figure_parts") }}
join cells_by_sex using (period, basis, deck, event, tally, sex)
where (own_share = 1 or (by_age and ageless_share > 0))
    and (not by_age or (band_from >= age_from and band_to <= age_to))
    and case parity when '4+' then parity_class = '4+' when 'known' then parity_class <> 'unknown' else true end
    and (round is null or round = round_of_cell)
