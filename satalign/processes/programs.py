"""Outside programs. No shell reads the command."""

import subprocess
from collections.abc import Sequence


def run_program(
    words: Sequence[str], given: bytes | None = None, timeout: float | None = None
) -> "subprocess.CompletedProcess[bytes]":
    """Wait for its output. At the timeout it is killed, and `TimeoutError` is raised."""
    try:
        return subprocess.run(words, input=given, capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
