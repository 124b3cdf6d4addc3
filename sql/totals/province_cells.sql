-- One row is a province's total in one cell, on a basis that counts it, with what spreads the unknown ages.
-- A class is a sex, or unknown sex. `ageless_*` are the totals of classes that have no known age.
-- @step
-- @by year
with cells as (
    select
        year, province_id, basis, cell_id, deck, event, tally, sex, band_from, band_to, parity_4_plus, residence,
        sum(sample_count) as sample_count,
        sum(total) as total
    from domain_cells
    cross join (values ('de facto', 'absent'), ('de jure', 'visitor')) as bases (basis, leaves_out)
    where residence is distinct from leaves_out and (basis = 'de facto' or deck in ('CS', 'PC'))
    group by year, province_id, basis, cell_id, deck, event, tally, sex, band_from, band_to, parity_4_plus, residence
),
classes as (
    select
        cells.*,
        bool_or(band_from >= 0) over same_class as class_has_ages,
        sum(total) over same_class / sum(total) filter (where band_from >= 0) over same_class as all_to_known
    from cells
    window same_class as (partition by year, province_id, basis, deck, event, tally, sex)
)
select
    classes.*,
    provinces.province,
    bool_or(class_has_ages) over same_event as has_ages,
    sum(total) filter (where class_has_ages) over same_event as aged_classes,
    sum(total) filter (where not class_has_ages) over same_event as ageless_both,
    sum(total) filter (where not class_has_ages and sex = 'male') over same_event as ageless_male,
    sum(total) filter (where not class_has_ages and sex = 'female') over same_event as ageless_female
from classes
join provinces on provinces.province_id = classes.province_id
window same_event as (partition by year, classes.province_id, basis, deck, event, tally)
