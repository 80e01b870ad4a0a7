"""Writes pictures and recordings as PIL and SciPy do, and reads splista's back.

"media.py write DIR" saves each file beside NAME.npy, which holds what it means:
channels × rows × columns. "media.py check DIR" compares DIR/out/NAME.EXT with it.
"""
import sys
import wave
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps
from scipy.io import loadmat, wavfile

folder = Path(sys.argv[2])
rng = np.random.default_rng(1)


def picture(path):
    image = ImageOps.exif_transpose(Image.open(path))
    if image.mode.startswith("I"):
        return np.asarray(image)[None] / 65535
    planes = np.asarray(image.convert("RGBA")).transpose(2, 0, 1) / 255
    colour = planes[:3] if np.ptp(planes[:3], axis=0).any() else planes[:1]
    return np.concatenate([colour, planes[3:]]) if planes[3].min() < 1 else colour


def recording(path):
    rate, x = wavfile.read(path)
    assert rate == 22050
    if x.dtype == np.uint8:
        x = x / 128 - 1
    elif x.dtype.kind == "i":
        x = x / -float(np.iinfo(x.dtype).min)
    return x.reshape(len(x), -1).T[:, None].astype(float)


def meaning(path):
    return recording(path) if path.suffix == ".wav" else picture(path)


def write_pictures():
    rgba = Image.fromarray(rng.integers(0, 256, (11, 7, 4), np.uint8))
    deep = Image.fromarray(rng.integers(0, 65536, (11, 7), np.uint16))
    images = {mode: rgba.convert(mode) for mode in ("1", "L", "RGB", "RGBA")}
    images.update(deep=deep, palette=images["RGB"].quantize(40))
    images.update(greypalette=images["L"].convert("P"), greyrgb=images["L"].convert("RGB"))
    for name, image in images.items():
        image.save(folder / f"{name}.png")
        for compression in ("raw", "tiff_lzw", "packbits", "tiff_adobe_deflate"):
            image.save(folder / f"{name}-{compression}.tif", compression=compression)
    rgba.convert("LA").save(folder / "LA.png")
    rgba.quantize(9).save(folder / "clearpalette.png")
    Image.linear_gradient("L").resize((701, 901)).rotate(20).save(folder / "bands.png")
    ramp = Image.linear_gradient("L").rotate(25).resize((24, 17))
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[274] = orientation
        ramp.save(folder / f"turned{orientation}.jpg", exif=exif)
    ramp.convert("RGB").save(folder / "greyrgb.jpg")
    colour = Image.merge("RGB", [ramp, ramp.rotate(90), ramp.rotate(180)])
    colour.save(folder / "colour.jpg", progressive=True, subsampling=0)


def write_recordings():
    x = rng.uniform(-1, 1, (33, 3))
    for dtype, values in dict(u1=128 + 127 * x, i2=x * 2**15, i4=x * 2**31, f4=2 * x, f8=x).items():
        wavfile.write(folder / f"{dtype}-mono.wav", 22050, values[:, 0].astype(dtype))
        wavfile.write(folder / f"{dtype}-three.wav", 22050, values.astype(dtype))
    with wave.open(str(folder / "i3.wav"), "wb") as file:
        file.setparams((2, 3, 22050, 0, "NONE", ""))
        file.writeframes(rng.bytes(6 * 33))


def check():
    for path in (folder / "out").iterdir():
        source, want = folder / path.stem, np.load(folder / f"{path.stem}.npy")
        if path.suffix == ".mat":
            got = loadmat(path)["x"]
            assert np.allclose(got.squeeze(), np.moveaxis(want[:3], 0, -1).squeeze()), path
            continue
        assert np.allclose(meaning(path), want, rtol=0, atol=0.02 if source.suffix == ".jpg" else 0), path
        if path.suffix == ".wav":
            assert wavfile.read(path)[1].dtype == wavfile.read(source)[1].dtype, path
        elif source.stem in ("L", "RGB", "RGBA"):
            assert Image.open(path).mode == source.stem, path


if sys.argv[1] == "write":
    write_pictures()
    write_recordings()
    for file in list(folder.iterdir()):
        np.save(f"{file}.npy", np.ascontiguousarray(meaning(file)))
else:
    check()
