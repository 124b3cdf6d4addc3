-- One row is a share, judged. It fails if it lies outside its limits and chance does not explain its distance from
-- the usual range. The binomial log-likelihood ratio bounds that chance (Chernoff), and the bar rises with the
-- number of places tested, so that false alarms are no commoner in a round of many areas than in one of few.
{{ config(key=["year", "check_name", "province", "area", "system", "event"]) }}
with shares as (
    select year, check_name, province, area, system, event, count, denominator, usual_low, usual_high, low, high, detail
    from {{ ref("content_shares") }}
    union all
    select year, check_name, province, area, null, event, count, denominator, usual, usual, 0, high, null
    from {{ ref("match_shares") }}
),
placed as (
    select
        shares.*,
        least(count / denominator, 1) as share,
        least(greatest(least(greatest(count / denominator, usual_low), usual_high), 1e-9), 1 - 1e-9) as nearest_usual,
        count(*) over (partition by year, check_name, province is null, area is null) as places
    from shares
    where denominator > 0
)
select
    year, check_name, province, area, system, event, count, denominator,
    case
        when check_name = 'odd_sex_ratio' then 100 * count / nullif(denominator - count, 0)
        when check_name = 'age_heaping' then 500 * share
        else 100 * share
    end as value,
    detail,
    count / denominator not between low and high
        and {{ share_evidence("share", "nearest_usual", "denominator") | indent(8) }} > ln(places * 50.0) as failed
from placed
