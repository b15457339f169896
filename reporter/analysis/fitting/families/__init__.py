"""The distribution families. A new one is a Family and an entry here."""

from reporter.analysis.fitting.families import (
    beta,
    gamma,
    log_logistic,
    max_entropy,
    mixture,
    normal,
    weibull,
)

FAMILIES = {
    family.name: family
    for family in (
        weibull.WEIBULL,
        weibull.RAYLEIGH,
        weibull.INVERSE_WEIBULL,
        gamma.GAMMA,
        gamma.ERLANG,
        gamma.EXPONENTIAL,
        gamma.GENERALIZED_GAMMA,
        normal.LOGNORMAL,
        log_logistic.LOG_LOGISTIC,
        gamma.PEARSON_5,
        beta.PEARSON_6,
        beta.BETA,
        beta.UNIFORM,
        normal.INVERSE_GAUSSIAN,
        normal.TRUNCATED_NORMAL,
        normal.SQRT_NORMAL,
        mixture.WEIBULL_MIXTURE,
        max_entropy.MAX_ENTROPY,
    )
}
