-- One row is a check that has no row in `check_kinds`, because it is no finding of a round's figures.
-- Its `evidence` is all that it says.
{{ config(key=["check_name"]) }}
select *
from (values
    ('high_match_rate', 'warning',
        '{count} of the larger system''s {denominator} cards are matched ({value}%). One system may be copying the other.'),
    ('matched_cards_disagree', 'warning',
        '{count} of {denominator} matched pairs ({value}%) disagree on sex, so some may be false matches.'),
    ('odd_sex_ratio', 'warning', '{count} of {denominator} are male: {value} males for 100 females, where {detail}.'),
    ('age_heaping', 'warning',
        '{count} of {denominator} ages at {detail} end in 0 or 5: Whipple''s index is {value}, and over 125 is rough.'),
    ('unknown_ages', 'warning', '{count} of {denominator} ({value}%) have no age, and are spread like the others.'),
    ('unknown_sex', 'warning', '{count} of {denominator} ({value}%) have no sex, and figures by sex leave them out.'),
    ('implausible_mother_age', 'warning', '{count} of {denominator} mothers ({value}%) are under 10 or over 59.'),
    ('no_population', 'info', 'The round has no population, so it gives totals and no rates.')
) as listed (check_name, severity, evidence)
