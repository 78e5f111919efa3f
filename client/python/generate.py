"""Generates the models and the calls from the OpenAPI document whenever the package is built."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).parent
GENERATED = ["api", "models", "client.py", "errors.py", "types.py"]


def generate(output: Path) -> None:
    options = {
        "--path": ROOT / "../../docs/openapi.json",
        "--config": ROOT / "generator.yaml",
        "--custom-template-path": ROOT / "templates",
        "--output-path": output,
        "--meta": "none",
    }
    # A warning means that the generator has left something out.
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--fail-on-warning"]
    subprocess.run([*command, *(f"{name}={value}" for name, value in options.items())], check=True)


class GenerateHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        with TemporaryDirectory() as folder:
            output = Path(folder) / "parlor_client"
            generate(output)
            for name in GENERATED:
                target = ROOT / "parlor_client" / name
                shutil.rmtree(target, ignore_errors=True)
                shutil.move(output / name, target)
