-- One row is a note on ages that had to be spread, in a province or All, in the form of the step `deck_notes`.
-- A rate by days of age is withheld if over half of the deaths that it needs were spread. It is also withheld if a
-- province has deaths to spread and none to spread them over. A small province cannot otherwise withhold it for All.
{{ config(key=["period", "province", "deck", "event", "use_of_deck"]) }}
with by_province as (
    select
        period, province, basis, deck, asked_sex, ages,
        -- The first week needs both spreadings, and so the share that is known in both.
        sum(infant) as needed,
        coalesce(sum(known_days), 0) * case when ages = 'by week' and sum(neonatal) > 0
            then coalesce(sum(known_week), 0) / sum(neonatal) else 1
        end as known
    from {{ by_period("day_weights") }}
    cross join (values ('by days'), ('by week')) as uses (ages)
    where infant > 0
    group by period, year, province, basis, deck, asked_sex, ages
),
infants as (
    select
        period, {{ reported_province() }} as province, deck, concat_ws(' ', basis, asked_sex, ages) as use_of_deck,
        sum(known) < (0.5 - 1e-12) * sum(needed) as is_mostly_spread,
        min(province) filter (where known = 0) as province_without
    from by_province
    {{ for_province_and_all() }}
    group by period, {{ reported_province() }}, basis, deck, asked_sex, ages
    having sum(known) < (1 - 1e-12) * sum(needed)
),
spans as (
    select distinct period, deck, event, band_from as span_from, band_to as span_to from {{ by_period("cells") }} where is_spread
),
-- A span is mostly grouped if its group outnumbers the finer ages within it.
grouped as (
    select
        period, {{ reported_province() }} as province, basis, deck, event, span_from, span_to,
        sum(sample_count) filter (where is_spread) > sum(sample_count) / 2 as is_mostly_grouped
    from {{ by_period("province_cells") }}
    join spans using (period, deck, event)
    {{ for_province_and_all() }}
    where case when is_spread then band_from = span_from and band_to = span_to else band_from >= span_from and band_to <= span_to end
    group by period, {{ reported_province() }}, basis, deck, event, span_from, span_to
    having bool_or(is_spread)
)
select
    period, province, deck, 'death' as event, use_of_deck,
    case when is_mostly_spread or province_without is not null then 'no estimate' else 'remark' end as effect,
    case
        when is_mostly_spread then 'Over half of the infant deaths lack the age in days that this rate needs.'
        when province_without is not null then concat('No infant death has the age in days that this rate needs (', province_without, ').')
        else 'Infant deaths that lack an age in days are spread like the others.'
    end as note
from infants

union all
select
    period, province, deck, event, concat(basis, ' by age'), 'remark',
    concat(
        'A few grouped ages are spread over the ages that they span.',
        ' Few ages within ' || string_agg({{ age_label("span_from", "span_to") }}, ' or ' order by span_from, span_to) filter (where is_mostly_grouped)
            || ' are known, so the figures for its parts are rough.'
    )
from grouped
group by period, province, basis, deck, event
