"""Wait for what other processes do."""

import time

import psutil


def until(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.05)
    return value


def pids_in(path):
    return [int(word) for word in path.read_text().split()] if path.exists() else []


def alive(pids):
    def running(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert pids
    return [pid for pid in pids if running(pid)]
