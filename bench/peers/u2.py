"""Taps and dumps with the uiautomator2 client. Takes a serial, a package and a count; prints a line at each end."""

import sys

import uiautomator2


def main(serial: str, package: str, events: int) -> None:
    device = uiautomator2.connect(serial)
    device.shell(["am", "start", "-W", "-n", f"{package}/.MainActivity"])
    device.dump_hierarchy()
    print("start", flush=True)
    for _ in range(events):
        device.click(270, 260)
        device.dump_hierarchy()
    print("end", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
