"""The biqa command, which hands the process over to the tool."""

import os
import signal
import subprocess
import sys

from biqa._process import TOOL, tool_environment


def main() -> None:
    command = [TOOL, *sys.argv[1:]]
    if sys.platform == "win32":
        # Windows cannot replace a process. The tool gets Ctrl-C too, and saves its work before it ends.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=tool_environment()))
    os.execve(TOOL, command, tool_environment())


if __name__ == "__main__":
    main()
