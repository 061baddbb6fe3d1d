import io

import pytest
from PIL import Image, ImageSequence

import mdlz

mdlz.register_pillow()


def through_mdlz(image, **parameters):
    file = io.BytesIO()
    image.save(file, "MDLZ", effort="fast", **parameters)
    return Image.open(file)


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "I", "I;16", "F"])
def test_each_mode_comes_back(photo, mode):
    image = Image.fromarray(photo[..., 0].astype("u2") * 200 if mode == "I;16" else photo)
    image = image if mode == "I;16" else image.convert(mode)
    back = through_mdlz(image)
    assert (back.format, back.mode, back.size, back.tobytes()) == ("MDLZ", mode, image.size, image.tobytes())
    if mode == "P":
        assert back.convert("RGB").tobytes() == image.convert("RGB").tobytes()


@pytest.mark.parametrize("frames", [1, 3])
def test_frames_and_metadata_come_back(photo, frames):
    images = [Image.fromarray(photo // (1 + i)) for i in range(frames)]
    exif = Image.Exif()
    exif[271], exif[274] = "A maker", 6
    back = through_mdlz(
        images[0], save_all=True, append_images=images[1:], icc_profile=b"a profile", dpi=(300, 150), exif=exif
    )
    assert [frame.tobytes() for frame in ImageSequence.Iterator(back)] == [image.tobytes() for image in images]
    back.seek(0)
    assert (back.n_frames, back.info["icc_profile"], back.info["dpi"]) == (frames, b"a profile", (300, 150))
    assert (back.getexif()[271], back.getexif()[274]) == ("A maker", 6)


def test_a_palette_keeps_its_transparency(photo, tmp_path):
    image = Image.fromarray(photo).quantize(9)
    image.info["transparency"] = 3
    image.save(tmp_path / "a.mdlz")
    with Image.open(tmp_path / "a.mdlz") as back:
        assert back.convert("RGBA").tobytes() == image.convert("RGBA").tobytes()


def test_a_damaged_file_is_an_os_error(photo):
    with pytest.raises(OSError, match="truncated"):
        Image.open(io.BytesIO(mdlz.encode(photo)[:-9]))
