"""Drives the simulated diary with the real uiautomator2 client. Takes a serial and its API level."""

import sys

import uiautomator2  # type: ignore[import-untyped]


def main(serial: str, api: int) -> None:
    device = uiautomator2.connect(serial)
    assert device.info["sdkInt"] == api
    device.shell("am start -W -n org.example.diary/.MainActivity")
    assert 'text="Cinema"' in device.dump_hierarchy()

    device(description="Add activity").click()
    field = device(className="android.widget.EditText")
    field.set_text("Küche 日本")
    assert field.get_text() == "Küche 日本"
    device.press("back")
    device(text="Save").click()
    assert device(text="Küche 日本").wait()

    device.click(270, 260)
    assert "Now: Cinema" in device.dump_hierarchy()
    assert device.screenshot().size == (540, 960)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
