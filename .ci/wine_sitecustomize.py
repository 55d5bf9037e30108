"""Works around a fault of Wine 8 that Windows does not have. .ci/windows installs this as sitecustomize."""

import time
from asyncio import proactor_events, selector_events


def wake_up(loop):
    """Wine refuses a send while another thread's is under way. asyncio ignores that, and Zarr then waits for ever."""
    for _ in range(1000):
        try:
            loop._csock.send(b"\0")
        except BlockingIOError:
            time.sleep(0.001)
            continue
        except (AttributeError, OSError):  # the loop is closed
            pass
        return


proactor_events.BaseProactorEventLoop._write_to_self = wake_up
selector_events.BaseSelectorEventLoop._write_to_self = wake_up
