"""Every measure of Khan and Bean that a fertility schedule and the life tables at hand allow."""

from pgedb.methods import fertility
from pgedb.methods.checks import Floats
from pgedb.methods.fertility import Schedule
from pgedb.methods.measures import Measure, Measures, age_label
from pgedb.methods.survivorship import LifeTable

SCENARIOS = {"shifted": True, "no rise after 30": False}
NEED_SURVIVAL = (Measure("net_reproduction_rate", "female"), Measure("lotka_r", "female"))


def gross_measures(rates: Schedule, sex_ratio_at_birth: Floats) -> Measures:
    measures = {
        Measure("age_specific_fertility_rate", sex, age_label(first, first + width - 1)): column[..., group]
        for sex, column in (("both", rates.asfr), ("female", rates.asfr_female))
        for group, (first, width) in enumerate(zip(rates.age, rates.width, strict=True))
    }
    return measures | {
        Measure("total_fertility_rate"): rates.total_fertility_rate,
        Measure("gross_reproduction_rate", "female"): rates.gross_reproduction_rate,
        Measure("sex_ratio_at_birth"): sex_ratio_at_birth,
        Measure("mean_age_of_childbearing"): fertility.mean_age(rates.middles, rates.asfr * rates.width),
    }


def net_measures(rates: Schedule, net_maternity: Floats, method: str) -> Measures:
    nrr, growth = net_maternity.sum(axis=-1), fertility.lotka_r(rates.middles, net_maternity, method=method)
    return {
        Measure("net_reproduction_rate", "female"): nrr,
        Measure("replacement_fertility"): fertility.replacement_fertility(rates.total_fertility_rate, nrr),
        Measure("mean_age_of_net_maternity", "female"): fertility.mean_age(rates.middles, net_maternity),
        Measure("generation_length", "female"): fertility.generation_length(
            rates.middles, net_maternity, growth
        ),
        Measure("lotka_r", "female"): growth,
    }


def stable_measures(
    rates: Schedule,
    females: LifeTable,
    males: LifeTable | None,
    sex_ratio_at_birth: Floats,
    *,
    method: str,
    marriage_delay: int,
) -> Measures:
    """Net measures, intrinsic rates and, unless `marriage_delay` is 0, the effects of later marriage."""

    def intrinsic(schedule: Schedule) -> fertility.IntrinsicRates:
        growth = fertility.lotka_r(schedule.middles, schedule.net_maternity(females), method=method)
        return fertility.intrinsic_rates(growth, females, males, sex_ratio_at_birth)

    now = intrinsic(rates)
    measures = net_measures(rates, rates.net_maternity(females), method)
    measures |= {Measure("intrinsic_birth_rate", sex): rate for sex, rate in now.birth_rates.items()}
    measures |= {Measure("intrinsic_death_rate", sex): rate for sex, rate in now.death_rates.items()}
    sex = "female" if males is None else "both"
    for scenario, rise in SCENARIOS.items() if marriage_delay else ():
        later = fertility.delayed(rates, marriage_delay, rise_after_30=rise)
        eventually = intrinsic(later)
        births, births_later = (
            fertility.births_in_stable_population(each, females, now.growth_rate) for each in (rates, later)
        )
        immediately = now.birth_rates[sex] * births_later / births
        measures |= {
            Measure("later_marriage_total_fertility_rate", "both", scenario): later.total_fertility_rate,
            Measure("later_marriage_immediate_birth_rate", sex, scenario): immediately,
            Measure("later_marriage_long_run_birth_rate", sex, scenario): eventually.birth_rates[sex],
            Measure("later_marriage_lotka_r", "female", scenario): eventually.growth_rate,
        }
    return measures
