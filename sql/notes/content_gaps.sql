-- One row is an event type, or the population, in a province and deck, with how far its ages and sexes are known.
-- @step
-- @by year
select
    year, province, deck, event, basis,
    case event when 'population' then 'people' else concat(event, 's') end as things,
    bool_and(has_ages) as has_ages,
    bool_and(class_has_ages or sex is null) as sexes_have_ages,
    sum(total) filter (where sex is null) / sum(total) as sexless_share
from province_cells
where tally = 'all'
group by year, province, deck, event, basis
