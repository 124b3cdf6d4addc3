-- One row is a check, with its severity and its words. An error means that figures are missing or wrong, and a
-- warning that the data should be looked at. A figure's note is the `cause`, the place and the `advice`.
-- `pgedb check` adds the `evidence`, which quotes counts that a published note must not reveal. A remark on how the
-- method was applied has no severity, and is only a note.
{{ config(key=["check_name"]) }}
{% set reload = "and load the round again" %}
{% set missing_months = ["Some months have no {events}, so the year's figures run low",
    "add the missing cards " ~ reload ~ ", or set `starts_on` if it began in another month", "That is {count} of {denominator} months running."] %}
{# Each is the severity, cause, advice and evidence. #}
{% set checks = {
    "never_matched": ["error", "The cards were never matched: run `pgedb match`", "", "Both systems have cards, {count} in all."],
    "area_never_matched": ["error", "An area has many {events} in both systems and no match, so it was never matched",
        "run `pgedb match`, or load its links", "It has {count} such cards."],
    "area_without_population": ["error", "A survey area has no population count, so the population runs low and rates high",
        "add its people " ~ reload, "The survey counted nobody here."],
    "province_without_population": ["error", "No population was counted", "add its people " ~ reload, ""],
    "stratum_without_area": ["error", "A stratum has no area in deck {detail} and cannot be raised",
        "add its areas, or merge it with a like stratum", ""],
    "system_without_cards": ["error", "A dual area has no cards of one system, so figures run low",
        "add them, or correct the area's `systems`", "The other system has {denominator}."],
    "no_dual_area": ["error", "An area with one system has no dual area in its province to take completeness from",
        "use the LR or CS series, or give factors for deck AN", ""],

    "no_events": ["warning", "No {events} were recorded where many are expected, so figures run low",
        "add the missing cards " ~ reload, "The place has {denominator} people."],
    "outlying_province": ["warning", "A province has far too {detail} {events} beside the others, which may distort figures",
        "check its cards and its population", "{count} among {denominator} people is {value} per 1,000."],
    "outlying_area": ["warning", "An area has far too {detail} {events} beside the rest of its province, which may distort figures",
        "check its cards and its population", "{count} among {denominator} people is {value} per 1,000."],
    "implausible_rate": ["warning", "The round has too {detail} {events} for any population of its size",
        "check that cards and people cover the same areas and year", "{count} among {denominator} people is {value} per 1,000."],
    "missing_sex": ["warning", "One sex is missing from the {events}", "add the missing rows " ~ reload, "The rest number {denominator}."],
    "missing_ages": ["warning", "Some ages are missing from the {events}",
        "add the missing rows, or write grouped ages as ranges such as 60+, " ~ reload, "The rest number {denominator}."],
    "silent_register": ["warning"] + missing_months,
    "silent_survey": ["warning"] + missing_months,
    "doubled_rows": ["warning", "Every count of {events} is even, so their rows may have been delivered twice",
        "remove any copies " ~ reload, "They number {count}."],
    "low_match_rate": ["warning", "Few {events} are matched, and any missed matches raise the CD figures",
        "check the links, or run `pgedb match`", "Only {count} of the smaller system's {denominator} cards are matched ({value}%)."],
    "doubtful_matching": ["warning", "The automatic matching of {events} is in doubt, as {detail}",
        "review the links or add identifiers, and run `pgedb match` again", ""],
    "population_against_design": ["warning", "An area's count of people is far from its population in the design, which may distort figures",
        "check both", "The survey counted {count} people, {value}% of the {denominator} that the design gives."],
    "odd_weight": ["warning", "An area's weight is far {detail} those of the others, which may distort figures",
        "check its `weight`, its population and its stratum's", ""],
    "weights_against_design": ["warning", "A stratum's population does not fit its areas and their weights, so totals may be wrong",
        "check their `weight`, and its population and `clusters`", ""],
    "odd_row_weight": ["warning", "Some {events} weigh far more or less than the others, which may distort figures",
        "check their `sample_weight`, and any given factors", ""],
    "factors_out_of_step": ["warning", "The factors of {detail} those of the other decks",
        "give factors on one scale for every deck, or for none", ""],
    "single_area_domain": ["warning", "No standard error: a domain has only one area, so collapse strata with `domain`", "", ""],
    "gap_without_cards": ["warning", "A survey gap in an area with no cards cannot be raised, and its {events} are left out", "", ""],

    "no_design": ["info", "No sample design was given, so every area has weight 1", "", "Its totals are those of the sample."],

    "later_extension": [none, "An area extended in a later year is raised by its extended population, which understates it", "", ""],
    "one_dual_area": [none, "Completeness comes from one dual area, so the standard error leaves out its error and is too small", "", ""],
    "no_matches": [none, "Chapman's form is used where an area has no matched {events}", "", ""],
    "undated_in_extension": [none, "Undated {events} are taken to follow their area's extension", "", ""],
    "no_ages": [none, "No age is known for the {events}", "", ""],
    "sex_without_ages": [none, "The {events} of one sex have no known age, and are spread like the others", "", ""],
    "no_sexes": [none, "No sex is known for the {events}", "", ""],
    "some_without_sex": [none, "Figures by sex leave out {events} of unknown sex", "", ""],
    "some_ages_only": ["info", "The population covers ages {detail} only", "", ""],
    "one_sex_only": ["info", "The round records {detail} {events} only", "", ""],
    "no_residence": [none, "Residence is not recorded in deck {detail}, so all count as resident", "", ""],
} %}
select *
from (values
{% for name, words in checks.items() %}
    {{ ([name] + words) | literal }}{{ "," if not loop.last else "" }}
{% endfor %}
) as listed (check_name, severity, cause, advice, evidence)
