-- One row is an area's count and weighted total in one deck, by event type, sex, age, parity and residence.
-- The age is at death, of the mother, or of the person. Unknown ages are not yet spread. Empty cells have no row.
-- @inline
select
    cells.year,
    deck,
    province,
    domain,
    stratum,
    area,
    event,
    sex,
    nullif(band_from, -1) as age_from,
    nullif(nullif(band_to, -1), 999) as age_to,
    parity_4_plus,
    coalesce(residence, 'resident') as residence,
    sum(sample_count) as sample_count,
    sum(total) as total,
    simulated
from area_cells as cells
join round_areas on round_areas.year = cells.year and round_areas.area_id = cells.area_id
where tally = 'all'
group by cells.year, deck, province, domain, stratum, area, event, sex, band_from, band_to, parity_4_plus,
    coalesce(residence, 'resident'), simulated
