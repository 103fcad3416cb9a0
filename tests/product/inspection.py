"""What gst-inspect-1.0 says of the plugin's elements and their own properties."""
import dataclasses
import os
import re
import subprocess

INHERITED = {"name", "parent", "qos", "disable-passthrough"}


@dataclasses.dataclass
class Property:
    flags: str
    type: str
    range: str
    default: str
    values: dict


def inspect(name):
    environment = dict(os.environ, LC_ALL="C.UTF-8", GST_INSPECT_NO_COLORS="1")
    return subprocess.run(["gst-inspect-1.0", name], env=environment, stdout=subprocess.PIPE,
                          text=True, check=True).stdout


def elements():
    return sorted(re.findall(r"^  (arklt-[\w-]+): ", inspect("arklt"), re.M))


def parse_property(text):
    flags, description = re.search(r"^ +flags: ([^\n]*)\n *(.*)", text, re.M | re.S).groups()
    # An array gives its default before its type.
    first = next(line for line in description.splitlines() if not line.startswith("Default:"))
    limits = re.search(r"Range: *(\S+) - +(\S+)", first)
    default = re.search(r"Default: *(?:\S+, )?(.*?) *$", description, re.M)
    return Property(
        flags=flags,
        type=re.split(r"\.? +(?:Range|Default):", first)[0].strip(),
        range=" to ".join(limits.groups()) if limits else "",
        default=default[1].strip('"') if default and "writable" in flags else "",
        values={nick: int(value) for value, nick in re.findall(r"^ +\((-?\d+)\): (\S+)", text, re.M)},
    )


def properties(element, leave_out=INHERITED):
    section = inspect(element).split("\nElement Properties:\n")[1]
    section = re.split(r"^\S", section, flags=re.M)[0]
    parts = re.split(r"^  ([\w-]+) *: ", section, flags=re.M)
    return {name: parse_property(text) for name, text in zip(parts[1::2], parts[2::2])
            if name not in leave_out}
