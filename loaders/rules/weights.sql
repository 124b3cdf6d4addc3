-- Rules on the sample weights of one table's rows. __init__.py explains their form.

-- warning, sample_weight: The weights only repeat those of the areas. A row's weight multiplies its area's, so
-- they count twice. Leave this column out, or give every area the weight 1.
with by_area as (
    select part, year, area_id, min(sample_weight) as lowest, max(sample_weight) as highest
    from {rows}
    where sample_weight > 0
    group by all
),
-- Roughly each area's own factor, which is enough to recognise a copy of it.
areas as (
    select year, area_id, coalesce(weight, people_per_person / count(*) over (partition by year, stratum_id)) as weight
    from (select distinct on (year, area_id) * from area_places)
)
select distinct part, null::bigint, 1, null, null
from by_area
join areas using (year, area_id)
group by part, year
having max(highest / weight) < 1.02 * min(lowest / weight)
    and (max(weight) > 1.02 * min(weight) or (abs(avg(lowest / weight) - 1) < 0.02 and avg(weight) <> 1));

-- warning, sample_weight: Only one of `events` and `population` has weights, and they do not average 1, so every
-- rate is scaled by them. Give both tables their weights.
select part, null::bigint, 1, null, concat('their mean is ', round(avg(sample_weight), 3))
from {rows}
where (select count(*) > 0 and count(sample_weight) = 0 from {others})
group by part
having abs(avg(sample_weight) - 1) > 0.05;
