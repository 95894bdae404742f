"""The figures in the prose of lesson 8."""

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.topics.rolling_mill import rolling_cut


def figures(s):
    one, two = s
    rough, first, final = one.guessed, one.cut, two.final
    fitted = rolling_cut.fit_arc(first)
    yield "a steel plate 40 mm thick"
    yield f"changes by {rough.overlap_variation:.0f} mm along a cut of {np.ptp(rough.cut):.0f} mm"
    assert final.overlap_variation < 0.2
    yield f"bring {rough.overlap_variation:.0f} mm down to under 0.2 mm"
    yield from ("at most 0.25 mm", "at most 0.5 mm", "at least 100 mm")
    yield f"much more than {2 * one.r6:.0f} mm"
    chord = np.hypot(150, 90)
    sagitta = 1500**2 / (8 * 16000)
    cosine = 1 - sagitta * chord / (150 * 90)
    yield rf"90 / c = {150 * 90 / chord:.1f}$ mm. Then $L^2/(8R) = {sagitta:.2f}$ mm"
    yield rf"\cos\varphi_e = {cosine:.4f}$ and $\sin\varphi_e = {(1 - cosine**2) ** 0.5:.4f}$"
    k, z, pivot = (complex(*one.first.points[name]) for name in "KZM")
    yield f"$e = {(k - z).imag + one.R:.0f}$ mm"
    yield f"at about {-np.angle(k - pivot, deg=True):.0f}°"
    yield "CD 700 mm below the pins and 1000 mm above"
    yield f"at $x = {z.real:.0f}$ mm"
    yield f"and leaves {fitted.overlap_variation:.2f} mm"
    view = rolling_cut.cut_view(first).set(fit=True)
    assert view.set(**{"6.angle": -15}).cut.overlap_variation > fitted.overlap_variation
    both = view.set(**{"F.x": 100}).cut
    assert both.overlap_variation < 0.4
    yield from ("under 0.4 mm by hand", "Taking 15° off the lead")
    yield f"the two together give {both.overlap_variation:.2f} mm"
    yield f"$R$ near {both.arc_radius / 1000:.0f} m"
    assert view.set(**{"6.angle": 0}).cut.overlap_variation // fitted.overlap_variation == 6
    yield f"hold $R$ at {two.arc['radius'][2] / 1000:.0f} m or less"

    yield f"| a guess | {rough.overlap_variation:.0f} | {rough.slip:.0f} |"
    yield f"| theory of long rods | {first.overlap_variation:.1f} | {first.slip:.1f} |"
    yield f"| with the best arc | {fitted.overlap_variation:.2f} | {fitted.slip:.2f} |"
    yield f"searched | {final.overlap_variation:.2f} | {final.slip:.2f} |"
    # Where a search stops depends a little on the rounding of the machine that runs it.
    for cut, overlap, slip in ((two.searched, 0.36, 0.42), (two.sound, 0.44, 0.47)):
        assert (cut.overlap_variation, cut.slip) == pytest.approx((overlap, slip), abs=0.015)
        yield f"| {overlap} | {slip} |"
    overhang = rolling_cut.buildability(two.searched).overhang
    yield f"more than {overhang // 100 * 100:.0f} mm past D"
    assert rolling_cut.buildability(two.sound).unmet == rolling_cut.buildability(final).unmet == ()
    yield "within 30° of upright"
    angles = mt.quality(mt.load("rolling-cut-optimised")).groups[0].pressure_angles["D"]
    yield f"The one at D reaches {angles.max():.0f}°"
    yield f"variation of {final.overlap_variation:.3f} mm"
    effects = rolling_cut.overlap_sensitivity(final, ("F-B", "A-C", "B-D", "O-A")).effects
    yield " + ".join(f"{effect.variation:.3f}" for effect in effects.values())
    assert two.four_bar.reversed_links == ()
    with pytest.warns(mt.MechanismWarning, match="negative"):
        found = mt.synthesis.freudenstein([45, 90, 135], [60, 90, 115], frame=200)
    crank, coupler, rocker, _ = found.lengths.values()
    assert found.reversed_links == ("crank", "rocker")
    yield f"is {coupler:.0f} mm long. But $a = {-crank:.0f}$ mm and $c = {-rocker:.0f}$ mm"
    motion = mt.solve(found.mechanism, angles=found.crank_angles[0])
    yield f"at {motion.angle(1)[0] % 360:.0f}° and the rocker at {motion.angle(3)[0] % 360:.0f}°"
