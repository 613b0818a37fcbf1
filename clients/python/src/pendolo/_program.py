"""Find the program, run it, and pass on what it says."""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings

BAD_INPUT_STATUS = 2
SECONDS_TO_STOP = 30

HOW_TO_GET = (
    "Unpack a release archive, or run: go install github.com/pendolo/pendolo/cmd/pendolo@latest. "
    "Then put its folder on the PATH, or set PENDOLO_BIN to the program."
)


class PendoloError(Exception):
    """The program is missing, or it failed."""


class InputError(PendoloError, ValueError):
    """The program refused its input. The message is the program's own."""


class PendoloWarning(UserWarning):
    """A warning of the program's."""


def program() -> str:
    """Return the path of the program: PENDOLO_BIN, or else pendolo on the PATH."""
    named = os.environ.get("PENDOLO_BIN")
    found = shutil.which(os.path.expanduser(named) if named else "pendolo")
    if found:
        return found
    cause = f"PENDOLO_BIN is {named}, which is no program." if named else "The program pendolo is not on the PATH."
    raise PendoloError(f"{cause} {HOW_TO_GET}")


def execute(arguments: list[str], scenario: str) -> str:
    """Run the program with a scenario on its standard input, and return its standard output."""
    environment = dict(os.environ)
    if sys.stderr.isatty() or "ipykernel" in sys.modules:
        environment.setdefault("PENDOLO_PROGRESS", "1")
    # Files cannot fill up, as pipes would while this reads the messages.
    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout:
        stdin.write(scenario.encode())
        stdin.seek(0)
        # In a session of its own, the program gets one interrupt from here, and no second from the terminal.
        process = subprocess.Popen(
            [program(), *arguments],
            stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, env=environment, start_new_session=True,
        )
        with process:
            try:
                error = _relay(process)
                status = process.wait()
            except BaseException:
                _stop(process)
                raise
        if status == BAD_INPUT_STATUS:
            raise InputError(error)
        if status != 0:
            raise PendoloError(error or f"pendolo ended with status {status}")
        stdout.seek(0)
        return stdout.read().decode()


def _relay(process: "subprocess.Popen[bytes]") -> str:
    """Show progress and warnings as they come, and return the error, if there is one."""
    assert process.stderr is not None
    # A progress bar ends its lines with a carriage return, which must stay one.
    messages = io.TextIOWrapper(process.stderr, encoding="utf-8", errors="replace", newline="")
    error = ""
    try:
        for line in messages:
            if error or line.startswith("pendolo: "):
                error += line
            elif line.startswith("warning: "):
                warnings.warn(line.removeprefix("warning: ").strip(), PendoloWarning, stacklevel=5)
            else:
                print(line, end="", file=sys.stderr, flush=True)
    finally:
        messages.detach()
    return error.removeprefix("pendolo: ").strip()


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Ask the program to stop, so that it keeps its finished work, and show how to resume."""
    process.send_signal(signal.SIGTERM)
    try:
        _, farewell = process.communicate(timeout=SECONDS_TO_STOP)
        print(farewell.decode(errors="replace"), end="", file=sys.stderr)
    finally:
        process.kill()
