"""Builds the scoring-only tool for this platform, with its own .NET runtime, and puts it in the wheel."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Each tag names the oldest system that the native libraries load on.
TAGS = {
    ("linux", "x86_64"): "manylinux_2_29_x86_64",
    ("linux", "aarch64"): "manylinux_2_34_aarch64",
    ("darwin", "arm64"): "macosx_15_0_arm64",
    ("win32", "AMD64"): "win_amd64",
}


class ToolHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        tag = TAGS.get((sys.platform, platform.machine()))
        if tag is None:
            sys.exit(f"error: biqa does not run on {sys.platform} with {platform.machine()}.")
        if shutil.which("dotnet") is None:
            sys.exit("error: the .NET 10 SDK is not on the PATH. Install it from https://dot.net and run this again.")

        repository = Path(self.root).parent
        builds = repository / "artifacts" / "wheel-build"
        tool = builds / "tool"
        shutil.rmtree(tool, ignore_errors=True)
        settings = [
            "-p:TorchBackend=none",
            "-p:PublishReadyToRun=true",
            "-p:BiqaIncludeHyperIqaModel=false",
            "-p:RunAnalyzers=false",
        ]
        project = repository / "src" / "HyperIqa.Cli"
        folders = [f"--artifacts-path={builds}", f"--output={tool}"]
        subprocess.run(["dotnet", "publish", project, "--self-contained", *settings, *folders], check=True)

        build_data["force_include"][str(tool)] = "biqa/tool"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{tag}"
