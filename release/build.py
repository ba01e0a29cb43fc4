"""Builds a release for this platform: an archive with the program, a wheel that holds it, and their checksums."""

import argparse
import base64
import hashlib
import io
import subprocess
import sysconfig
import tarfile
import tempfile
import time
import tomllib
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
MODULE = "github.com/zealot-sim/zealot"
PROJECT: dict[str, Any] = tomllib.loads((ROOT / "python" / "pyproject.toml").read_text())["project"]
LICENCE_NAMES = ("LICEN", "UNLICEN", "COPYING", "NOTICE")

# Files by their paths within a package. Those that are called zealot are the program.
Files = dict[str, bytes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist", help="the folder to write (default: dist)")
    parser.add_argument(
        "--quick", action="store_true", help="reuse Go's build cache, and so leave this machine's paths in the program"
    )
    arguments = parser.parse_args()

    version = release_name()
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch) / "zealot"
        trimming = [] if arguments.quick else ["-trimpath"]
        linking = f"-ldflags=-s -w -X {MODULE}/internal/data/format.release=v{version}"
        output_of("go", "build", *trimming, "-buildvcs=false", linking, "-o", str(program), "./cmd/zealot")
        binary = program.read_bytes()
        completions = {
            f"completions/{name}": output_of(str(program), "completion", shell).encode()
            for shell, name in (("bash", "zealot.bash"), ("zsh", "_zealot"), ("fish", "zealot.fish"))
        }
    licences = {"LICENSE": (ROOT / "LICENSE").read_bytes(), "THIRD-PARTY-LICENSES": third_party_licences()}

    stem = f"zealot-{version}-" + "-".join(output_of("go", "env", "GOOS", "GOARCH").split())
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    packages = {
        f"{stem}.tar.gz": archive(stem, {"zealot": binary, **licences, **completions}),
        f"zealot-{version}-{tag}.whl": wheel(version, tag, binary, licences),
    }
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name, content in {**packages, "SHA256SUMS": checksums(packages)}.items():
        (arguments.output / name).write_bytes(content)
        print(arguments.output / name)


def output_of(*command: str) -> str:
    try:
        return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    except FileNotFoundError:
        raise SystemExit(f"a release needs {command[0]}; install it, or put it on the PATH") from None
    except subprocess.CalledProcessError:
        raise SystemExit(f"`{' '.join(command)}` failed, for the reason above") from None


def release_name() -> str:
    """Only an unchanged checkout of the version's tag gets the bare version. Any other adds its commit."""
    version: str = PROJECT["version"]
    changed = output_of("git", "status", "--porcelain") != ""
    if not changed and f"v{version}" in output_of("git", "tag", "--points-at", "HEAD").split():
        return version
    return f"{version}+g{output_of('git', 'rev-parse', '--short', 'HEAD').strip()}" + (".changed" if changed else "")


def third_party_licences() -> bytes:
    """Gather the licences and notices of Go, of every module that is linked in, and of the page's library."""
    template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
    modules = output_of("go", "list", "-deps", "-f", template, "./cmd/zealot").splitlines()
    folders = {name: Path(folder) for name, _, folder in (line.partition(" ") for line in modules if line)}
    folders |= {"Go": Path(output_of("go", "env", "GOROOT").strip()), "d3": ROOT / "internal" / "app" / "viewer" / "page" / "d3"}

    sections = []
    for name, folder in sorted(folders.items()):
        files = [file for file in folder.iterdir() if file.is_file() and file.name.upper().startswith(LICENCE_NAMES)]
        if not files:
            print(f"warning: {name} has no licence file, so THIRD-PARTY-LICENSES lacks it")
        sections += [f"==== {name}: {file.name}\n\n".encode() + file.read_bytes() for file in sorted(files)]
    return b"\n".join(sections)


def checksums(files: Files) -> bytes:
    return "".join(f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in files.items()).encode()


def mode_of(path: str) -> int:
    return 0o755 if Path(path).name == "zealot" else 0o644


def archive(folder: str, files: Files) -> bytes:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz", compresslevel=6) as tar:
        for path, content in {**files, "SHA256SUMS": checksums(files)}.items():
            entry = tarfile.TarInfo(f"{folder}/{path}")
            entry.size, entry.mode, entry.mtime = len(content), mode_of(path), int(time.time())
            tar.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def wheel(version: str, tag: str, binary: bytes, licences: Files) -> bytes:
    """The program is one of the wheel's scripts, so an installer puts it on the PATH, and it starts without Python."""
    info, package = f"zealot-{version}.dist-info", ROOT / "python" / "zealot"
    metadata = [
        "Metadata-Version: 2.4",
        "Name: zealot",
        f"Version: {version}",
        f"Summary: {PROJECT['description']}",
        f"Requires-Python: {PROJECT['requires-python']}",
        *(f"License-File: {name}" for name in licences),
        *(f"Requires-Dist: {dependency}" for dependency in PROJECT["dependencies"]),
    ]
    files = {f"zealot/{file.name}": file.read_bytes() for file in [*sorted(package.glob("*.py")), package / "py.typed"]}
    files[f"zealot-{version}.data/scripts/zealot"] = binary
    files |= {f"{info}/licenses/{name}": content for name, content in licences.items()}
    files[f"{info}/METADATA"] = "".join(f"{line}\n" for line in metadata).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: zealot\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()

    record = ""
    for path, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{path},sha256={digest},{len(content)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as zipped:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100000 | mode_of(path)) << 16  # a regular file, with its permissions
            zipped.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


if __name__ == "__main__":
    main()
