-- One row is a province's cell in a term of a figure, with the weight that it has there.
-- By age, known ages are raised by all / known in their class, and classes with no known age are spread like the rest.
-- @step
-- @by last_year
with offered as (
    select
        first_year, last_year, year, province_id, province, basis, cell_id, deck, event, tally,
        band_from, band_to, parity_4_plus, sample_count, total, all_to_known,
        asked.sex,
        case when asked.sex = 'both' or asked.sex = cells.sex then 1 else 0 end as own_share,
        coalesce(
            case asked.sex when 'both' then ageless_both when 'male' then ageless_male else ageless_female end
            / aged_classes,
            0
        ) as ageless_share
    from province_cells_by_period as cells
    cross join (values ('both'), ('male'), ('female')) as asked (sex)
)
select
    first_year,
    last_year,
    figure_id,
    term,
    sign,
    year,
    province_id,
    province,
    cell_id,
    total,
    own_share * sample_count as sample_count,
    case when by_age then all_to_known * (own_share + ageless_share) else 1 end as weight
from figure_parts
join offered using (first_year, last_year, basis, deck, event, tally, sex)
where (own_share = 1 or (by_age and ageless_share > 0))
    and (not by_age or (band_from >= age_from and band_to <= age_to))
    and case subset
        when 'parity 4+' then parity_4_plus
        when 'known parity' then parity_4_plus is not null
        when 'first year' then year = first_year
        when 'last year' then year = last_year
        else true
    end
