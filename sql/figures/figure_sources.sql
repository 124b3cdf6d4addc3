-- One row is a way in which a figure draws on a deck. It decides the figure's notes and degrees of freedom.
-- The use 'part' names the sex and ages that it draws on, for the faults that touch only some of them.
-- In a breakdown only the first category has rows, and the others refer to it by their `sources_id`.
{{ config(key=["period", "figure_id", "deck", "event", "use_of_deck", "sex", "age_from", "age_to"]) }}
with uses as (
    select
        period, figure_id, deck, event,
        case kind
            when 'sex' then case when sex <> 'both' then 'by sex' end
            when 'basis' then nullif(basis, 'de facto')
            when 'age' then case when by_age then concat(basis, ' by age') end
            when 'days' then case when days is not null then concat_ws(' ', basis, sex, case days when '0-6' then 'by week' else 'by days' end) end
            when 'kind' then case
                when by_age or sex <> 'both' or parity is not null or maternal {{ "or breakdown <> '' " if var("by") else "" }}then 'by kind'
            end
            else kind
        end as use_of_deck,
        case when kind = 'part' then sex else 'both' end as sex,
        case when kind = 'part' and by_age then age_from else 0 end as age_from,
        case when kind = 'part' and by_age then age_to else {{ oldest_age }} end as age_to
    from {{ ref("figure_parts") }}
    cross join (values ('any'), ('part'), ('sex'), ('basis'), ('age'), ('days'), ('kind')) as kinds (kind)
    where figure_id = sources_id
)
select distinct * from uses where use_of_deck is not null
