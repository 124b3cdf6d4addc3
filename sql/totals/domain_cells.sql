-- One row is a domain's total in one cell, with the sum of z / a that centres the areas' deviations.
-- @step
-- @by year
select
    year,
    province_id,
    domain_id,
    cell_id,
    deck,
    event,
    tally,
    sex,
    band_from,
    band_to,
    parity_4_plus,
    residence,
    sum(sample_count) as sample_count,
    sum(total) as total,
    sum(total / stands_for) as summed_rates
from area_cells
group by year, province_id, domain_id, cell_id, deck, event, tally, sex, band_from, band_to, parity_4_plus, residence
