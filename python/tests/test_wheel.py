"""What the wheel holds, and the manual's examples of it."""

import io
import json
import re
import runpy
import shutil
import subprocess
import urllib.request
from pathlib import Path

import pytest
from support import BARE, PHOTO, ROOT, TINY_MODEL, predict, run_biqa

import biqa

FIXTURES = ROOT / "tests/fixtures"


def test_the_wheel_is_at_most_130_mb() -> None:
    [wheel] = (ROOT / "artifacts/wheels").glob("biqa-*.whl")

    assert wheel.stat().st_size <= 130_000_000


def test_it_holds_no_generator_of_damage() -> None:
    tool = Path(biqa.__file__).parent / "tool"
    shipped = b"".join(path.read_bytes() for path in [tool / "biqa.dll", *tool.glob("HyperIqa.*.dll")])

    # The readers of a synthesised set stay, and the generators are in the folders below them.
    assert b"HyperIqa.Core.Synthesis\0" in shipped
    assert re.findall(rb"HyperIqa\.Core\.Synthesis\.\w+\0", shipped) == []


def test_the_commands_that_need_no_libtorch_work(tmp_path: Path) -> None:
    scores, ratings = FIXTURES / "format-3/scores.csv", tmp_path / "ratings.csv"
    images = sorted((FIXTURES / "awkward-images").glob("[cgt]*.png"))
    ratings.write_text("path,mos\n" + "".join(f"{path},{mos}\n" for mos, path in enumerate(images, start=1)))
    for command in [
        ["doctor"],
        ["model", TINY_MODEL],
        ["export", "--model", TINY_MODEL, "--output", tmp_path / "model.onnx"],
        ["predict", PHOTO, "--model", TINY_MODEL, "--report", tmp_path / "a.html", "--junit", tmp_path / "a.xml"],
        ["diff", scores, scores, "--log-file", tmp_path / "log.json"],
        ["dataset", ratings],
        ["eval", "--dataset", ratings, "--model", TINY_MODEL, "--out", tmp_path / "run"],
        ["report", tmp_path / "run", "--output", tmp_path / "run.html"],
    ]:
        outcome = run_biqa(*command)
        assert outcome.returncode == 0, (command, outcome.stderr)


@pytest.mark.parametrize("command", [["train"], ["synth", "clean", "--out", "set"]])
def test_the_other_commands_say_how_to_get_libtorch(command: list[str]) -> None:
    outcome = run_biqa(*command)

    assert (outcome.returncode, "without --score-only" in outcome.stderr) == (2, True)


def test_it_serves_http_with_no_dotnet() -> None:
    command = ["biqa", "serve", "--urls", "http://127.0.0.1:0", "--model", TINY_MODEL]
    form = b'--b\r\nContent-Disposition: form-data; filename="a.png"\r\n\r\n%b\r\n--b--' % PHOTO.read_bytes()
    with subprocess.Popen(command, env=BARE, stderr=subprocess.PIPE, text=True) as service:
        try:
            address = service.stderr.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:")
            request = urllib.request.Request(
                f"{address}/score", form, {"Content-Type": "multipart/form-data; boundary=b"}
            )
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                row = json.load(response)
        finally:
            service.terminate()

    assert row["score"] == predict(PHOTO, "--model", TINY_MODEL)[0]["score"]
    assert service.returncode == 0


def test_the_manuals_python_runs_and_gates_an_upload(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("photos").mkdir()
    shutil.copy(ROOT / "samples/rocket.jpg", "photo.jpg")
    shutil.copy(FIXTURES / "awkward-images/tiny.png", "photos")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python-and-http.md").read_text(), re.DOTALL)
    Path("manual.py").write_text("\n".join(blocks))
    names = runpy.run_path("manual.py")

    with names["model"]:
        answers = [
            names["app"].test_client().post("/photos", data={"photo": (io.BytesIO(content), "a.jpg")})
            for content in (Path("photo.jpg").read_bytes(), (ROOT / "samples/clock.png").read_bytes(), b"<html>")
        ]

    assert [answer.status_code for answer in answers] == [201, 422, 400]
    assert "blurry" in answers[1].json["faults"]
