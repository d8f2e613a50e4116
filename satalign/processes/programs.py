"""Outside programs. No shell reads the command."""

import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO


def run_program(
    words: Sequence[str], given: bytes | None = None, timeout: float | None = None
) -> "subprocess.CompletedProcess[bytes]":
    """Wait for its output. At the timeout it is killed, and `TimeoutError` is raised."""
    try:
        return subprocess.run(words, input=given, capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None


@contextmanager
def started(words: Sequence[str]) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    """Its standard input and output. It is killed when the block ends."""
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as program:
        assert program.stdin is not None
        assert program.stdout is not None
        try:
            yield program.stdin, program.stdout
        finally:
            program.kill()
