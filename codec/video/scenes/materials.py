"""The surfaces of the built-in scenes. Each function paints one of them onto a canvas."""

import numpy as np

from viewlab.video.scenes.arithmetic import ONE, Integers
from viewlab.video.scenes.canvas import FULL, Paint, SceneCanvas, colour, mix, percent, shade


def sky(canvas: SceneCanvas) -> Paint:
    clear = mix(colour(84, 132, 204), colour(186, 208, 228), 2 * FULL * canvas.v // ONE)
    cloud = shade(colour(232, 232, 236), canvas.noise("billows", 6, 14, gain=55) // 8)
    return Paint(mix(clear, cloud, 3 * canvas.noise("clouds", 2, 7, gain=55)))


def houses(canvas: SceneCanvas) -> Paint:
    terrace = canvas.grid("terrace", 2, 1)
    bricks = canvas.grid("bricks", 22, 56, staggered=True)
    clay = mix(colour(158, 84, 62), colour(196, 166, 122), FULL // 2 + 2 * terrace.tone)
    wall = mix(colour(178, 170, 158), shade(clay, bricks.tone // 3), canvas.within(bricks, 70, 70))
    plaster = 12 * (canvas.noise("peeling", 3, 3) - 45)
    wall = mix(wall, colour(208, 198, 176), plaster)
    wall = shade(wall, canvas.noise("damp", 4, 2, gain=72) // 4 + canvas.noise("grit", 64, 64) // 9)

    bays = canvas.grid("bays", 4, 4)
    panes = canvas.grid("panes", 24, 16)
    glass = mix(colour(28, 36, 48), colour(128, 156, 184), 80 + canvas.noise("glare", 9, 5))
    window = mix(colour(224, 220, 208), shade(glass, bays.tone), canvas.within(panes, 130, 130))
    has_window = (canvas.v > percent(25)) | (terrace.tone < 0)
    wall = mix(wall, window, canvas.within(bays, 5200, 3900) * has_window)

    roof = percent(4) + np.where(terrace.tone < 0, 0, percent(6) + 50 * terrace.tone)
    eaves = canvas.inside(roof + percent(3) - canvas.v)
    wall = mix(wall, shade(colour(84, 70, 68), bricks.tone // 2), eaves)
    return Paint(wall, canvas.inside(canvas.v - roof))


def paving(canvas: SceneCanvas) -> Paint:
    stones = canvas.displaced(4 * canvas.noise("wear", 12, 12, 3)).grid(
        "stones", 8, 14, staggered=True
    )
    stone = mix(colour(132, 128, 126), colour(168, 150, 126), FULL // 2 + stones.tone)
    joint = mix(colour(70, 64, 56), colour(72, 100, 48), 3 * canvas.noise("moss", 3, 5))
    light = canvas.noise("stains", 2, 4) // 4 + canvas.noise("grain", 24, 24, gain=85) // 6
    return Paint(shade(mix(joint, stone, canvas.within(stones, 150, 170)), light))


def trees(canvas: SceneCanvas) -> Paint:
    sway = 22 * canvas.noise("sway", 1, 4, 3)
    row = canvas.displaced(sway).grid("trees", 1, 1)
    bark = shade(colour(92, 74, 58), canvas.noise("bark", 60, 9, gain=75) // 2 - row.side // 24)
    trunk = canvas.inside(percent(1) + canvas.v // 48 - row.side) * (canvas.v > percent(19))

    leaves = canvas.noise("leaves", 14, 14, gain=80)
    spread = (row.side**2 + 2 * (canvas.v - percent(19)) ** 2) // percent(40)
    crown = canvas.inside(percent(9) + 8 * row.tone + 26 * leaves - spread)
    green = mix(colour(34, 62, 30), colour(128, 160, 66), 110 + leaves)
    foliage = shade(green, canvas.noise("dapple", 48, 48, gain=80) // 3)
    return Paint(mix(foliage, bark, (FULL - crown) * trunk // FULL), np.maximum(crown, trunk))


def hills(canvas: SceneCanvas) -> Paint:
    height = canvas.v - percent(13) + 45 * canvas.noise("ridge", 2, 0, gain=50)
    rock = shade(colour(132, 130, 140), canvas.noise("crags", 9, 6, gain=72) // 3)
    forest = shade(colour(62, 94, 76), canvas.noise("firs", 40, 30, gain=80) // 3)
    timberline = (height - percent(8)) // 16 + 3 * canvas.noise("timberline", 6, 9, gain=70)
    return Paint(mix(rock, forest, timberline), canvas.inside(height))


def grass(canvas: SceneCanvas) -> Paint:
    turf = mix(colour(72, 116, 48), colour(160, 158, 78), 100 + canvas.noise("drought", 3, 7))
    blades = canvas.displaced(5 * canvas.noise("wind", 10, 30, 2)).noise("blades", 36, 16, gain=85)
    flowers = canvas.noise("flowers", 40, 70, 1) + canvas.noise("beds", 2, 4, 2) // 2
    return Paint(mix(shade(turf, blades // 3), colour(240, 226, 130), 10 * (flowers - 105)))


def fence(canvas: SceneCanvas) -> Paint:
    boards = canvas.grid("boards", 11, 1)
    top = percent(4) + 5 * boards.tone - boards.side // 2
    board = np.minimum(canvas.inside(boards.side - 1800), canvas.inside(canvas.v - top))
    rail = canvas.inside(percent(1) - abs(canvas.v - percent(11)))
    wood = shade(colour(176, 156, 128), canvas.noise("wood", 70, 7) // 3 + boards.tone // 4)
    return Paint(shade(wood, (board - FULL) // 3), np.maximum(board, rail))


def ball(canvas: SceneCanvas) -> Paint:
    rim = _depth_within_circle(canvas)
    panels = canvas.displaced(60 * canvas.noise("seams", 2, 3, 1)).grid("panels", 3, 3)
    leather = mix(colour(216, 72, 36), colour(238, 226, 204), 16 * panels.tone)
    stitched = mix(colour(48, 36, 32), leather, canvas.within(panels, 500, 500))
    light = canvas.noise("scuffs", 5, 5, gain=75) // 6 + np.minimum(rim // 128 - 80, 0)
    return Paint(shade(stitched, light), canvas.inside(rim))


def wheel(canvas: SceneCanvas) -> Paint:
    rim = _depth_within_circle(canvas)
    x, y = abs(canvas.u - ONE // 2), abs(canvas.v - ONE // 2)
    spokes = canvas.inside(percent(3) - np.minimum(np.minimum(x, y), abs(x - y) * 5 // 7))
    solid = np.maximum(spokes, canvas.inside(abs(rim - percent(15)) - percent(7)))
    wood = mix(colour(44, 84, 148), colour(170, 140, 96), 4 * canvas.noise("flakes", 5, 5, gain=75))
    tyre = mix(colour(52, 50, 52), wood, canvas.inside(rim - percent(3)))
    light = canvas.noise("dirt", 8, 8, gain=80) // 4
    return Paint(shade(tyre, light), np.minimum(solid, canvas.inside(rim)))


def kite(canvas: SceneCanvas) -> Paint:
    x, y = canvas.u - ONE // 2, canvas.v - percent(40)
    edge = percent(34) - abs(x) - np.maximum(-y, y * 2 // 3)
    cloth = mix(colour(236, 196, 48), colour(176, 44, 112), canvas.inside(x * np.sign(y)))
    sail = mix(colour(60, 44, 36), cloth, canvas.inside(np.minimum(abs(x), abs(y)) - percent(1)))
    return Paint(shade(sail, canvas.noise("creases", 4, 9) // 4), canvas.inside(edge))


def _depth_within_circle(canvas: SceneCanvas) -> Integers:
    """How deep each place lies within the circle: near the rim, its distance from that."""
    radius = percent(45)
    return (radius**2 - (canvas.u - ONE // 2) ** 2 - (canvas.v - ONE // 2) ** 2) // (2 * radius)
