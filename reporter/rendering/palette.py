"""The colours of a report and its charts, from the two that a user can set."""

from colorsys import hls_to_rgb, rgb_to_hls
from dataclasses import dataclass

INK, MUTED, RULE = "#1c2b36", "#5a6b78", "#dde4e9"
_LEAST_CONTRAST = 4.5  # of text on white, as WCAG asks
_GOOD_CONTRAST = 7  # which leaves room for a lighter shade


@dataclass(frozen=True)
class Palette:
    """A report's colours."""

    accent: str
    highlight: str

    def tint(self, strength: float) -> str:
        """Mix a colour between white at 0 and the accent at 1."""
        hue, lightness, saturation = rgb_to_hls(*(c / 255 for c in bytes.fromhex(self.accent[1:])))
        # Mixing with white would turn a dark accent grey.
        paler = hls_to_rgb(
            hue, 1 - strength * (1 - lightness), saturation * (0.55 + 0.45 * strength**2)
        )
        return "#" + bytes(round(255 * channel) for channel in paler).hex()

    @property
    def heading(self) -> str:
        """The accent, darkened if it is too light to read."""
        return _readable(self.accent, _LEAST_CONTRAST)

    @property
    def ratings(self) -> dict[str, str]:
        """The colours of ratings and verdicts, all readable on white.

        Poor is the highlight. The better ones are the accent, from light to dark.
        """
        good = _readable(self.accent, _GOOD_CONTRAST)
        tints = (Palette(good, good).tint(step / 40) for step in range(41))
        fair = next(tint for tint in tints if _contrast(tint) >= _LEAST_CONTRAST)
        return {"poor": _readable(self.highlight, _LEAST_CONTRAST), "fair": fair, "good": good}


def _readable(colour: str, contrast: float) -> str:
    shades = (_darkened(colour, step / 20) for step in range(21))
    return next(shade for shade in shades if _contrast(shade) >= contrast)


def _contrast(colour: str) -> float:
    return 1.05 / (_luminance(colour) + 0.05)


def _darkened(colour: str, share: float) -> str:
    return "#" + bytes(round(c * (1 - share)) for c in bytes.fromhex(colour[1:])).hex()


def _luminance(colour: str) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in bytes.fromhex(colour[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
