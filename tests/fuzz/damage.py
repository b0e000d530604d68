"""Damage to bytes and to lists, with no knowledge of what they mean."""

_TELLING_BYTES = (0, 0, 1, 3, 0x7F, 0x80, 0xFF, 0xFF)


def noise(draw, length):
    """Runs of equal bytes drive an arithmetic decoder to its extremes."""
    if draw.random() < 0.6:
        return draw.randbytes(length)
    data = b""
    while len(data) < length:
        data += draw.randbytes(draw.randrange(12))
        data += bytes([draw.choice(_TELLING_BYTES)]) * draw.randrange(12)
    return data[:length]


def damaged_bytes(draw, original):
    data = bytearray(original or b"\0")
    for _ in range(draw.choice((1, 1, 2, 5))):
        # Headers come first, so half of the damage goes near the start.
        at = draw.randrange(draw.choice((len(data), min(len(data), 48))))
        end = at + draw.choice((1, 2, 4, 32))
        match draw.randrange(7):
            case 0 | 1:
                data[at] ^= 1 << draw.randrange(8)
            case 2:
                data[at] = draw.choice(_TELLING_BYTES)
            case 3:
                data[at:end] = noise(draw, end - at)
            case 4:
                data[at:at] = noise(draw, end - at)
            case 5:
                del data[at + 1 : end + 1]
            case 6:
                del data[at + 1 :]
    return bytes(data)


def damaged_list(draw, original, strangers):
    """Loses, repeats or moves an item, or takes one in from `strangers`."""
    items = list(original)
    at, other = draw.randrange(len(items)), draw.randrange(len(items))
    match draw.randrange(5):
        case 0 if len(items) > 1:
            del items[at]
        case 1:
            items.insert(at, items[other])
        case 2:
            items.insert(at, items.pop(other))
        case 3:
            items.insert(at, draw.choice(strangers))
        case _:
            items[at:] = strangers[draw.choice((0, min(at, len(strangers) - 1))) :]
    return items
