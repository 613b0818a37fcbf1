"""Run the Python and R snippets of the manual, each page in an empty folder.

A page's `bash` blocks work on real data, and run first. They need PENDOLO_SHARED to name the folder of that data.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
R_PACKAGE = re.compile(r"\b(\w+)::|\blibrary\((\w+)\)")
INTERPRETERS = {"bash": ["bash", "-e"], "python": [sys.executable], "r": ["Rscript"]}


def run_page(page: Path) -> None:
    blocks: list[tuple[str, str]] = BLOCK.findall(page.read_text(encoding="utf-8"))
    scripts = {language: "".join(code for kind, code in blocks if kind == language) for language in INTERPRETERS}
    shared = os.environ.get("PENDOLO_SHARED")
    if scripts["bash"] and not shared:
        print(f"{page.name}: skipped, since it needs real data: set PENDOLO_SHARED to its folder")
        return
    others = {"".join(found) for found in R_PACKAGE.findall(scripts["r"])} - {"pendolo"}
    if others:
        print(f"{page.name}: R skipped, since it shows how to use {', '.join(sorted(others))}")
        scripts["r"] = ""
    with tempfile.TemporaryDirectory() as folder:
        if shared:
            Path(folder, "data").symlink_to(Path(shared, "data").absolute())
        for language, script in scripts.items():
            if script:
                Path(folder, "snippets").write_text(script, encoding="utf-8")
                command = [*INTERPRETERS[language], "snippets"]
                subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
                print(f"{page.name}: the {language} snippets run")


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).glob("*.md")):
        run_page(path)
