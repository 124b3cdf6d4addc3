-- One row is a check, with its severity and what a finding says.
-- An error means that figures are missing or wrong; a warning, that the data should be looked at.
{{ config(key=["check_name"]) }}
select check_name, severity, wording
from (values
    ('never_matched', 'error',
        'Both systems have cards, {count} in all, but they were never matched. Run `pgedb match`.'),
    ('area_without_population', 'error',
        'The survey counted nobody here, so the population runs low and rates high.'),
    ('stratum_without_area', 'error', '{detail}, so the province has no estimates in that series.'),
    ('system_without_cards', 'error', 'The system has no cards here, though the other has {denominator}.'),
    ('low_match_rate', 'warning',
        'Only {count} of the smaller system''s {denominator} cards are matched ({value}%). Missed matches raise the CD figures.'),
    ('high_match_rate', 'warning',
        '{count} of the larger system''s {denominator} cards are matched ({value}%). One system may be copying the other.'),
    ('matched_cards_disagree', 'warning',
        '{count} of {denominator} matched pairs ({value}%) disagree on sex, so some may be false matches.'),
    ('silent_register', 'warning', 'The register has no cards for {count} of {denominator} months running, {detail}.'),
    ('silent_survey', 'warning', 'The survey has no cards for {count} of {denominator} months running, {detail}.'),
    ('outlying_area', 'warning', '{count} events among {denominator} people is {value} per 1,000; {detail}.'),
    ('implausible_rate', 'warning',
        '{count} events among {denominator} people is {value} per 1,000. Do cards and people cover the same areas and year?'),
    ('population_against_design', 'warning',
        'The survey counted {count} people, {value}% of the {denominator} that the design gives.'),
    ('odd_sex_ratio', 'warning', '{count} of {denominator} are male: {value} males for 100 females, where {detail}.'),
    ('age_heaping', 'warning',
        '{count} of {denominator} ages at {detail} end in 0 or 5: Whipple''s index is {value}, and over 125 is rough.'),
    ('unknown_ages', 'warning', '{count} of {denominator} ({value}%) have no age, and are spread like the others.'),
    ('unknown_sex', 'warning', '{count} of {denominator} ({value}%) have no sex, and figures by sex leave them out.'),
    ('implausible_mother_age', 'warning', '{count} of {denominator} mothers ({value}%) are under 10 or over 59.'),
    ('single_area_domain', 'warning', '{detail}, so there is no standard error. Collapse strata with `domain`.'),
    ('no_population', 'info', 'The round has no population, so it gives totals and no rates.'),
    ('no_design', 'info', 'The round has no sample design, so its totals are those of the sample.')
) as listed (check_name, severity, wording)
