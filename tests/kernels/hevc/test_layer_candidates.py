"""The candidates that come from other layers, on hand-built motion fields."""

import numpy as np

from helpers.motion_fields import WIDTH, depth_picture, forward, picture, probe

CU = 64, 64, 16


def moving_picture(blocks):
    """A base picture at POC 4 that refers to POC 2 and 0."""
    own = picture(4)
    field = probe(own, [picture(2), picture(0)])
    for place, motion in blocks.items():
        field.code(*place, motion)
    field.finish()
    return own


def shifted_view(base, tool, **options):
    """It refers to POC 0 and the base view, and its left neighbour lies 32 samples to the right."""
    field = probe(picture(4, layer=1), [picture(0, layer=1), base], tools={tool: True}, **options)
    field.code(56, 72, 8, forward(1, 128, 0))
    return field


def test_the_matching_blocks_motion_comes_first_with_this_layers_reference_index():
    field = shifted_view(moving_picture({(96, 64, 16): forward(1, 7, -5)}), "inter_view_motion")
    assert field.merge_candidates(*CU)[:2] == [forward(0, 7, -5), forward(1, 128, 0)]


def test_each_8x8_sub_block_borrows_its_own_motion_or_else_the_centres():
    blocks = {(96, 64, 8): forward(1, 1, 1), (104, 72, 8): forward(1, 2, 2)}
    assert shifted_view(moving_picture(blocks), "inter_view_motion").merge_candidates(*CU)[0] == {
        (64, 64, 8, 8): forward(0, 1, 1),
        (72, 64, 8, 8): forward(0, 2, 2),
        (64, 72, 16, 8): forward(0, 2, 2),
    }


def test_motion_into_an_instant_that_this_layer_lacks_is_not_borrowed():
    field = shifted_view(moving_picture({(96, 64, 16): forward(0, 7, -5)}), "inter_view_motion")
    assert field.merge_candidates(*CU)[0] == forward(1, 128, 0)


def test_the_disparity_vector_is_a_candidate_and_a_predictor():
    tools = {"inter_view_motion": True, "disparity": "global"}
    references = [picture(0, layer=1), moving_picture({})]
    field = probe(picture(4, layer=1), references, tools=tools, global_disparity_x=52)
    assert field.merge_candidates(*CU)[0] == forward(1, 52, 0)
    assert field.predictors(*CU, 0, 1) == [(52, 0), (0, 0)]
    assert field.predictors(*CU, 0, 0) == [(0, 0), (0, 0)]


def test_synthesis_moves_each_sub_block_by_the_base_views_depth():
    depth = depth_picture(np.where(np.arange(WIDTH) < 104, 60, 70))
    field = shifted_view(
        moving_picture({}),
        "synthesis_prediction",
        links={"base_depth": depth},
        base_depth_scale=2 << 16,
    )
    assert field.merge_candidates(*CU)[0] == {
        (x, y, 8, 4): forward(1, 120 if x == 64 else 140, 0)
        for x in (64, 72)
        for y in range(64, 80, 4)
    }


def test_depth_inherits_its_textures_motion():
    texture = moving_picture({CU: forward(1, 7, -5)})
    field = probe(
        picture(4, layer=1),
        [picture(0, layer=1)],
        tools={"motion_inheritance": True},
        links={"own_texture": texture},
    )
    assert field.merge_candidates(*CU)[0] == forward(0, 7, -5)
