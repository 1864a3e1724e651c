"""Seeded damage to a file, for fuzzing its reader."""

import random

_PIECES = [
    *(bytes([byte]) for byte in b",;\t|\"' \n\r#%=-+./eE0159xy[]{}:\0\xff"),
    *b"1e999 1e-99999 1/0 1,000 1.000 nan null true [] {} --- index \\ud800".split(),
    "ℓ²−".encode(),
    b"9" * 5000,
    b"[" * 2000,
]


def mutations(original, count):
    chance = random.Random(0)
    for _ in range(count):
        data = original
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data) + 1)
            end = start + chance.choice([0, 0, 1, 1, 3, 20])
            elsewhere = chance.randrange(len(data) + 1)
            pieces = b"", chance.choice(_PIECES), chance.choice(_PIECES), data[elsewhere:][:12]
            data = data[:start] + chance.choice(pieces) + data[end:]
        yield data
