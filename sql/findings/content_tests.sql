-- One row is something that a round or a province does not record, which withholds or qualifies the figures that need it.
{{ config(key=finding_key) }}
with known as (
    select
        year, province_id, deck, event, basis,
        bool_or(class_has_ages) as has_ages,
        bool_and(class_has_ages or sex = 'unknown') as sexes_have_ages,
        bool_or(sex <> 'unknown') as has_sexes,
        bool_or(sex = 'unknown') as has_unknown_sex
    from {{ ref("province_cells") }}
    where tally = 'cards'
    group by year, province_id, deck, event, basis
)
select {{ test(
    "check_name", "true", effect="effect",
    use_of_deck="case when check_name in ('no_ages', 'sex_without_ages') then concat(basis, ' by age') else 'by sex' end",
) }}
from known
cross join (
    values ('no_ages', 'no estimate'), ('sex_without_ages', 'remark'), ('no_sexes', 'no estimate'), ('some_without_sex', 'remark')
) as checks (check_name, effect)
where case check_name
    when 'no_ages' then not has_ages
    when 'sex_without_ages' then has_ages and not sexes_have_ages
    when 'no_sexes' then basis = 'de facto' and not has_sexes
    else basis = 'de facto' and has_sexes and has_unknown_sex
end

union all
select {{ test(
    "check_name", "true", province_id="null", use_of_deck="use_of_deck",
    detail="case check_name when 'some_ages_only' then " ~ age_label("youngest", "oldest")
        ~ " when 'one_sex_only' then case when has_males then 'male' else 'female' end else deck end",
) }}
from {{ ref("round_contents") }}
cross join (values ('some_ages_only', 'any'), ('one_sex_only', 'any'), ('no_residence', 'de jure')) as checks (check_name, use_of_deck)
where case check_name
    when 'some_ages_only' then not has_all_ages
    when 'one_sex_only' then has_males <> has_females and deck <> 'PC'
    else round_has_residence and not has_residence and deck in ('CS', 'PC')
end
