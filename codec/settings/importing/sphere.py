"""360Lib's keys: the coding format of a condition, and the viewports of a descriptor."""

from viewlab.settings.importing.configuration import Configuration
from viewlab.settings.importing.key_declaration import GENERALISED_CUBE
from viewlab.settings.overlays import Tree
from viewlab.video.sphere.names import CUBEMAPS

_PROJECTIONS = {0: "erp", 1: "cmp", 12: "eac", 15: "gcmp"}
# Rows and columns, and then each face with its turn.
_CUBE_PACKING = [2, 3, 4, 0, 0, 0, 5, 0, 3, 180, 1, 270, 2, 0]
_PANORAMA_PACKING = [1, 1, 0, 0]
_NUMBERS_OF_A_PATH = 8


def sphere_settings(config: Configuration) -> Tree:
    config.honour("SphereVideo")
    config.facts[GENERALISED_CUBE] = False
    if not config.has_effect("CodingGeometryType"):
        return {}
    projection = _PROJECTIONS.get(config.integer("CodingGeometryType"))
    if projection is None:
        config.decline("CodingGeometryType", "viewlab lacks this projection, and codes plain ERP")
        return {"sphere.projection": "erp"}
    config.honour("CodingGeometryType", "CodingPERP", "CodingFaceWidth", "CodingFaceHeight")
    config.facts[GENERALISED_CUBE] = projection == "gcmp"
    is_cube = projection in CUBEMAPS
    if config.integers("CodingFPStructure") in (
        [],
        _CUBE_PACKING if is_cube else _PANORAMA_PACKING,
    ):
        config.mark("CodingFPStructure", "same")
    else:
        config.decline("CodingFPStructure", "viewlab packs the faces as JVET's tests do")
    if config.integer("CodingPERP") and not is_cube:
        projection = "perp"
    values: Tree = {"sphere.projection": projection}
    width, height = config.integer("CodingFaceWidth"), config.integer("CodingFaceHeight")
    if width and height:
        values["sphere.size"] = f"{3 * width}x{2 * height}" if is_cube else f"{width}x{height}"
    return values


def sphere_of_descriptor(config: Configuration, frames: int | None) -> Tree:
    is_sphere = bool(config.integer("SphereVideo"))
    keys: Tree = {"projection": "erp"} if is_sphere else {}
    switch = "DynamicViewPortPSNREnable"
    name = "DynamicViewPortList"
    sides = "DynamicViewPortWidth", "DynamicViewPortHeight"
    if not (is_sphere and config.integer(switch) and name in config.stated):
        for idle in (switch, name, *sides):
            config.mark(idle, "no_effect", "no dynamic viewport is measured")
        return keys
    config.honour(switch, name, *sides)
    count, *numbers = config.numbers(name)
    if len(numbers) != count * _NUMBERS_OF_A_PATH:
        raise config.stated[name].fault(f"each viewport needs {_NUMBERS_OF_A_PATH} numbers")
    viewports = []
    for start in range(0, len(numbers), _NUMBERS_OF_A_PATH):
        *fov, first, yaw, pitch, last, end_yaw, end_pitch = numbers[start:][:_NUMBERS_OF_A_PATH]
        if first != 0 or (frames and last != frames - 1):
            config.decline(name, "a viewport moves from the clip's first picture to its last")
        path = {"yaw": [yaw, end_yaw], "pitch": [pitch, end_pitch], "fov": fov}
        size = "x".join(str(config.integer(side)) for side in sides)
        viewports.append(path | {"size": size, "psnr_filter": "bilinear"})
    return keys | {"viewports": viewports}
