"""Usage: type-in-shell.py SETUP KEYS SHELL...

Runs an interactive shell on a terminal, enters the line SETUP, and then types KEYS and Return.
"""

import os
import pty
import sys

setup, keys, *shell = sys.argv[1:]
child, terminal = pty.fork()
if child == 0:
    os.execvp(shell[0], shell)

os.write(terminal, f"{setup}; echo RE''ADY\n".encode())
seen = b""
while b"READY" not in seen:
    seen += os.read(terminal, 4096)
os.write(terminal, f"{keys}\nexit\n".encode())
try:
    while os.read(terminal, 4096):
        pass
except OSError:  # The shell has closed the terminal.
    pass
os.waitpid(child, 0)
