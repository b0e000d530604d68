"""The built-in scenes, each as its layers from the farthest to the nearest."""

from typing import Literal

from viewlab.video.scenes.layers import Sprite, Strip
from viewlab.video.scenes.materials import (
    ball,
    fence,
    grass,
    hills,
    houses,
    kite,
    paving,
    sky,
    trees,
    wheel,
)

SceneName = Literal["courtyard", "meadow"]

# Whatever stands on the floor ends at or above the row where the floor has its depth.
SCENES: dict[SceneName, tuple[Strip | Sprite, ...]] = {
    "courtyard": (
        Strip(sky, top=0, bottom=62, depth=0, drift=-7),
        Strip(houses, top=0, bottom=62, depth=48),
        Strip(paving, top=62, bottom=100, depth=48, bottom_depth=255),
        Sprite(kite, size=26, depth=80, x=120, y=34, speed=-47, spin=-90, bounce=(17, 70)),
        Strip(trees, top=6, bottom=74, depth=114),
        Sprite(wheel, size=38, depth=168, x=28, y=66, speed=131, spin=439),
        Sprite(ball, size=22, depth=222, x=112, y=83, speed=-83, spin=-310, bounce=(34, 37)),
    ),
    "meadow": (
        Strip(sky, top=0, bottom=54, depth=0, drift=19),
        Strip(hills, top=18, bottom=54, depth=20),
        Strip(grass, top=54, bottom=100, depth=20, bottom_depth=255),
        Sprite(kite, size=20, depth=50, x=30, y=24, speed=61, spin=140, bounce=(12, 53)),
        Sprite(kite, size=34, depth=100, x=135, y=40, speed=-109, spin=-50, bounce=(21, 91)),
        Sprite(ball, size=24, depth=170, x=55, y=71, speed=173, spin=620, bounce=(19, 23)),
        Strip(fence, top=72, bottom=94, depth=226),
    ),
}
