"""From a verdict to what follows: how sure it is, other heights, energy and the next step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, hypot

from reporter.analysis import plausibility
from reporter.analysis.climate.calendar import Calendar
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.curves import fitted_families
from reporter.analysis.outlook_results import Energy, Level, MeasuredShear
from reporter.analysis.resource.energy import YieldModel
from reporter.analysis.resource.next_steps import next_steps
from reporter.analysis.resource.shear import Profile, choose_shear
from reporter.analysis.resource.uncertainty import POWER, SPEED, LongTermMean, interval
from reporter.analysis.resource.verdict import ClassLimits, with_confidence
from reporter.analysis.results import Assessment, Note
from reporter.messages.findings import Finding, finding
from reporter.options import OutlookOptions
from reporter.quality.mast_levels import MastLevel
from reporter.turbines.turbine import Turbine

_USUAL_HEIGHTS = (10.0, 30.0, 50.0, 100.0)
_HUB_PER_RADIUS = 2  # for a turbine with no tower of its own


@dataclass(frozen=True, eq=False)
class Outlook:
    wind: Wind
    long_term: LongTermMean
    options: OutlookOptions
    calendar: Calendar | None = None
    levels: Sequence[MastLevel] = ()
    measured_shear: MeasuredShear | None = None

    def added_to(self, assessment: Assessment) -> Assessment:
        height = assessment.site.height
        shear, findings = choose_shear(self.measured_shear, self.options, height)
        assessment = replace(assessment, shear=shear, findings=_with(assessment, findings))
        if assessment.verdict.power_density is not None:
            profile = Profile(shear, height, self.wind.speeds, self.levels)
            speed_error = self.long_term.error(self.wind.speeds, SPEED)
            power_error = self.long_term.error(self.wind.power, POWER)
            heights = {*_USUAL_HEIGHTS, height, self.options.hub_height or height}
            assessment = replace(
                self._with_energy(assessment, profile, speed_error),
                verdict=with_confidence(assessment.verdict, speed_error, power_error),
                heights=tuple(
                    self._level(profile, each, speed_error, power_error) for each in sorted(heights)
                ),
            )
        verdict = replace(assessment.verdict, next_steps=next_steps(assessment))
        return replace(assessment, verdict=verdict)

    def _level(
        self, profile: Profile, height: float, speed_error: float, power_error: float
    ) -> Level:
        extrapolated, scale = profile.at(height), ClassLimits(height, self.options.thresholds)
        speed = self.long_term.mean(extrapolated.speeds)
        power = self.long_term.mean(replace(self.wind, speeds=extrapolated.speeds).power)
        return Level(
            height,
            extrapolated.basis,
            speed,
            interval(speed, hypot(speed_error, extrapolated.error)),
            power,
            interval(power, hypot(power_error, POWER * extrapolated.error)),
            scale.wind_class(power),
            scale.label(power),
        )

    def _with_energy(
        self, assessment: Assessment, profile: Profile, speed_error: float
    ) -> Assessment:
        if not self.options.turbines:
            return assessment
        models, losses = fitted_families(assessment.fits), self.options.losses
        yields, errors, findings = [], {}, []
        for turbine in self.options.turbines:
            hub_height, said = self._hub_height(turbine, profile.height)
            model = YieldModel(
                turbine, hub_height, profile.at(hub_height), self.wind, self.long_term
            )
            yields.append(model.result(losses, speed_error, self.calendar))
            errors[turbine.name] = model.fit_errors(models)
            findings += [*said, *model.findings()]
        fits = (
            replace(fit, yield_error={name: errors[name].get(fit.distribution) for name in errors})
            for fit in assessment.fits
        )
        return replace(
            assessment,
            energy=Energy(losses, tuple(yields)),
            fits=tuple(fits),
            findings=_with(assessment, findings),
        )

    def _hub_height(self, turbine: Turbine, measured_at: float) -> tuple[float, list[Finding]]:
        wanted, own = self.options.hub_height, turbine.hub_height
        if wanted and wanted >= turbine.lowest_hub:
            return wanted, []
        if own:
            return own, [finding("hub-too-low", turbine=turbine.name, height=own)] if wanted else []
        height = measured_at
        if height < turbine.lowest_hub:
            height = 10.0 * ceil(_HUB_PER_RADIUS * turbine.lowest_hub / 10)
        return height, [finding("hub-assumed", turbine=turbine.name, height=height)]


def _with(assessment: Assessment, findings: Sequence[Finding]) -> tuple[Note, ...]:
    notes = (*assessment.findings, *plausibility.notes(findings))
    return tuple(sorted(notes, key=lambda note: note.level != "warning"))
