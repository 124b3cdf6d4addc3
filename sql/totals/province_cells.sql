-- One row is a province's total in one cell, on a basis that counts it, with what spreads the unknown ages
-- (docs/method.md#ages). A class is a sex, or unknown sex. `all_to_known` raises a class's known ages to its whole.
-- `ageless_*` are the totals of classes that have no known age, and `aged_classes` is the total of the others.
{{ config(key=["year", "province_id", "basis", "cell_id"]) }}
with totals as (
    select year, province_id, cell_id, sum(sample_count) as sample_count, sum(total) as total
    from {{ ref("area_cells") }}
    group by year, province_id, cell_id
),
classes as (
    select
        year, province_id, province, basis, cell_id, {{ cell_columns() }}, band_from, band_to, sample_count, total,
        count(band_from) over same_class > 0 as class_has_ages,
        sum(total) over same_class / sum(total) filter (where band_from is not null) over same_class as all_to_known
    from totals
    join (select distinct year, cell_id, {{ cell_columns() }}, band_from, band_to from {{ ref("cells") }}) as cells
        using (year, cell_id)
    join {{ source("provinces") }} using (province_id)
    cross join (values ('de facto', 'absent'), ('de jure', 'visitor')) as bases (basis, left_out)
    where residence <> left_out and (basis = 'de facto' or deck in ('CS', 'PC'))
    window same_class as (partition by year, province_id, basis, deck, event, tally, sex)
)
select
    *,
    sum(total) filter (where class_has_ages) over same_event as aged_classes,
    sum(total) filter (where not class_has_ages) over same_event as ageless_both,
    sum(total) filter (where not class_has_ages and sex = 'male') over same_event as ageless_male,
    sum(total) filter (where not class_has_ages and sex = 'female') over same_event as ageless_female
from classes
window same_event as (partition by year, province_id, basis, deck, event, tally)
