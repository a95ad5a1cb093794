"""Each kind of image gets the score that the command gives its file."""

import dataclasses
import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps
from support import IMAGES, PHOTO, TINY_MODEL, predict

import biqa

RGB = np.asarray(Image.open(PHOTO))


def pixels_of(name: str) -> np.ndarray:
    with Image.open(IMAGES / name) as image:
        return np.asarray(image)


def test_the_built_in_model_gives_the_commands_row_for_all_four_kinds() -> None:
    path = IMAGES / "tiny.png"
    [row] = predict(path, "--fail-on", "small")

    with biqa.Model(fail_on=["small"]) as model, Image.open(path) as image:
        results = [model.assess(each) for each in (path, path.read_bytes(), image, np.asarray(image))]

    assert row["passed"] is False
    assert row["strengths"]
    assert dataclasses.asdict(results[0]).items() >= row.items()
    assert results[1:] == [dataclasses.replace(results[0], path="image")] * 3


def test_every_awkward_file_gets_the_commands_score_or_error(model: biqa.Model) -> None:
    rows = predict(IMAGES, "--model", TINY_MODEL)

    results = list(model.assess_many(row["path"] for row in rows))

    assert sum("error" in row for row in rows) > 3
    for row, result in zip(rows, results, strict=True):
        assert (result.path, result.score) == (row["path"], row.get("score"))
        if isinstance(result, biqa.ImageError):
            assert (type(result).__name__, result.cause) == (row["error_kind"] + "Error", row["error"])


@pytest.mark.parametrize("name", ["cut-out.png", "palette.png", "grey.png", "grey-deep.png", "wide-gamut.tif"])
def test_a_pil_image_scores_as_its_file(model: biqa.Model, name: str, tmp_path: Path) -> None:
    # Pillow keeps only 8 of a colour file's 16 bits, so the file is the one that Pillow saves.
    with Image.open(IMAGES / name) as image:
        image.save(tmp_path / name)
        assert model.assess(image).score == model.assess(tmp_path / name).score


@pytest.mark.parametrize(("name", "ending"), [("adobe-rgb.jpg", "png"), ("cmyk.jpg", "tif"), ("turned-6.jpg", "png")])
def test_a_pil_image_keeps_its_profile_inks_and_orientation(model: biqa.Model, name: str, ending: str) -> None:
    saved = io.BytesIO()
    with Image.open(IMAGES / name) as image:
        ImageOps.exif_transpose(image).save(saved, Image.registered_extensions()[f".{ending}"])

        assert model.assess(image) == model.assess(saved.getvalue())
        assert model.assess(image).score != model.assess(np.asarray(image)).score


@pytest.mark.parametrize(
    ("mode", "transparency"), [("1", None), ("LA", None), ("P", 3), ("L", 90), ("RGB", tuple(RGB[0, 0].tolist()))]
)
def test_a_pil_image_keeps_its_transparency(model: biqa.Model, mode: str, transparency: object) -> None:
    saved = io.BytesIO()
    source = pixels_of("cut-out.png") if mode == "LA" else RGB
    Image.fromarray(source).convert(mode).save(saved, "PNG", transparency=transparency)

    assert model.assess(Image.open(saved)) == model.assess(saved.getvalue())


@pytest.mark.parametrize(
    ("array", "name"),
    [
        (np.asfortranarray(RGB), "clean.png"),
        (RGB[..., ::-1].copy()[..., ::-1], "clean.png"),
        (RGB / 255, "clean.png"),
        (RGB.astype(np.float16) / 255, "clean.png"),
        ((RGB * np.uint16(257)).astype(">u2"), "clean.png"),
        (pixels_of("cut-out.png"), "cut-out.png"),
        (pixels_of("cut-out.png") / 255, "cut-out.png"),
        (pixels_of("grey.png"), "grey.png"),
        (pixels_of("grey.png")[..., None] / 255, "grey.png"),
    ],
)
def test_an_array_scores_as_its_file(model: biqa.Model, array: np.ndarray, name: str) -> None:
    assert model.assess(array).score == model.assess(IMAGES / name).score


def test_an_array_of_any_size_and_layout_scores_as_its_png(model: biqa.Model) -> None:
    random = np.random.default_rng(0)
    for _ in range(24):
        shape = (*random.integers(1, 40, size=2), random.integers(1, 5))
        array = random.integers(256, size=shape, dtype=np.uint8)
        saved = io.BytesIO()
        Image.fromarray(array[..., 0] if shape[2] == 1 else array).save(saved, "PNG")

        assert model.assess(array) == model.assess(saved.getvalue()), shape


@pytest.mark.parametrize(
    ("array", "advice"),
    [
        (RGB.astype(np.float32), "from 0 to 1"),
        (RGB / 127.5 - 1, "from 0 to 1"),
        (np.full((9, 9), np.nan), "from 0 to 1"),
        (RGB.astype(np.int64), "uint8"),
        (RGB.transpose(2, 0, 1), "channels"),
        (RGB[None], "channels"),
        (RGB[:0], "no pixels"),
    ],
)
def test_an_array_whose_meaning_is_unclear_is_refused(model: biqa.Model, array: np.ndarray, advice: str) -> None:
    with pytest.raises(biqa.UnsupportedImageError, match=advice):
        model.assess(array)


def test_a_bad_image_has_its_type_and_does_not_stop_the_rest(model: biqa.Model) -> None:
    cut = PHOTO.read_bytes()[:5000]
    images = ["missing.jpg", "", "\udcff.jpg", b"", Image.open(io.BytesIO(cut)), b"text", IMAGES / "huge.png"]

    results = list(model.assess_many([*images, io.BytesIO(PHOTO.read_bytes())]))

    assert [type(result) for result in results] == [
        *[biqa.ImageNotFoundError] * 3,
        *[biqa.DamagedImageError] * 2,
        biqa.UnsupportedImageError,
        biqa.ImageTooLargeError,
        biqa.Result,
    ]
    assert str(results[0]).startswith("missing.jpg: there is no such file")


def test_a_cut_file_is_not_made_whole_by_the_one_before_it(model: biqa.Model) -> None:
    whole = (IMAGES / "clean.jpg").read_bytes()
    model.assess(whole)

    with pytest.raises(biqa.DamagedImageError):
        model.assess(whole[:-3000])


def test_a_path_follows_the_current_folder(model: biqa.Model, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(IMAGES)

    assert model.assess("clean.png") == dataclasses.replace(model.assess(PHOTO), path="clean.png")


def test_an_endless_source_may_use_one_buffer_for_all_its_frames(model: biqa.Model) -> None:
    frames = [RGB, RGB // 4]

    def camera() -> Iterator[np.ndarray]:
        buffer = np.empty_like(RGB)
        while True:
            for frame in frames:
                buffer[:] = frame
                yield buffer

    results = model.assess_many(camera())

    assert [next(results) for _ in range(6)] == [model.assess(frame) for frame in frames] * 3
