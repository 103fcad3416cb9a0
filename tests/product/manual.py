"""The manual against the product."""
import os
import re
import unittest

import inspection
from workspace import BUILD, SOURCE, Workspace

MAN_PAGE = SOURCE / "pipelines" / "arklt.1"
OPTION = r"(?<![\w-])--?[a-z][a-z-]*"


def documented_defaults(element):
    text = "".join((SOURCE / "docs" / page).read_text() for page in ("elements.md", "packet-elements.md"))
    section = re.search(rf"^## `?{element}`?\n(.*?)(?=^## |\Z)", text, re.M | re.S)[1]
    table = re.search(r"^\| Property \| Default \|.*\n.*\n((?:\|.*\n)+)", section, re.M)
    rows = [row.split("|") for row in table[1].splitlines()] if table else []
    return {name: row[2].strip(" `") for row in rows for name in re.findall(r"`([\w-]+)`", row[1])}


def comparable(default):
    """Numbers to six digits, as gst-inspect pads them and gives the members of arrays a type."""
    plain = re.sub(r"\(\w+\)|\s", "", default)
    return re.sub(r"-?\d[\d.]*(e[-+]?\d+)?", lambda number: f"{float(number[0]):.6g}", plain)


class Manual(Workspace):
    def test_the_property_tables_agree_with_gst_inspect(self):
        self.assertEqual(len(inspection.elements()), 6)
        for element in inspection.elements():
            with self.subTest(element):
                defaults = documented_defaults(element)
                found = inspection.properties(element, inspection.INHERITED - defaults.keys())
                self.assertEqual(
                    {name: comparable(default) for name, default in defaults.items()},
                    {name: comparable(p.default) if "writable" in p.flags else "read-only"
                     for name, p in found.items()})

    def test_every_enum_value_is_documented(self):
        text = "".join(page.read_text() for page in SOURCE.glob("docs/*elements.md"))
        for element in inspection.elements():
            for name, found in inspection.properties(element).items():
                missing = [nick for nick in found.values if not re.search(f"[`=]{nick}`", text)]
                self.assertEqual(missing, [], f"{element} {name}")

    def test_the_pipelines_of_the_readme_run(self):
        self.make_clip("clip.mp4")
        self.make_sound("talk.wav")
        blocks = re.findall(r"^```sh\n(.*?)^```", (SOURCE / "README.md").read_text(), re.M | re.S)
        commands = re.findall(r"^gst-launch-1\.0 (.*)", "".join(blocks).replace("\\\n", " "), re.M)
        self.assertTrue(commands)
        for command in commands:
            with self.subTest(command):
                unseen = re.sub(r"\bauto(video|audio)sink", r"fake\1sink sync=false", command)
                unseen = unseen.replace("playbin ", "playbin video-sink=fakevideosink audio-sink=fakeaudiosink ")
                self.output("bash", "-c", f"gst-launch-1.0 --no-fault {unseen}")

    def test_the_program_of_the_library_page_gets_its_samples_back(self):
        program = re.search(r"^```c\n(.*?)^```", (SOURCE / "docs" / "library.md").read_text(), re.M | re.S)
        (self.folder / "program.c").write_text(program[1])
        self.output("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{SOURCE}/lib/include", "program.c",
                    f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-larklt", "-lm")
        self.assertRegex(self.output("./a.out"), r"(?<!not )identical")

    def test_the_man_page_has_the_options_of_each_command(self):
        arklt = os.environ["ARKLT_COMMAND"]
        commands = re.findall(r"^  (\w+) ", self.output(arklt, "--help"), re.M)
        sections = dict(re.findall(r"^\.SS (\w+)\n(.*?)(?=^\.S[SH])", MAN_PAGE.read_text(), re.M | re.S))
        self.assertCountEqual(sections, commands)
        for command in commands:
            with self.subTest(command):
                offered = re.findall(r"^  (-\S+(?: --\S+)?)", self.output(arklt, command, "--help"), re.M)
                tags = re.findall(r"^\.TP\n(.*)", re.sub(r"\\f.|\\", "", sections[command]), re.M)
                self.assertEqual(set(re.findall(OPTION, " ".join(tags))),
                                 set(re.findall(OPTION, " ".join(offered))) - {"-h", "--help"})

    def test_the_man_page_formats_without_warnings(self):
        self.assertEqual(self.errors("groff", "-man", "-Tutf8", "-ww", "-z", MAN_PAGE, status=0), "")

    def test_links_between_pages_lead_to_files(self):
        for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
            for target in re.findall(r"\]\(([^):#]+)[)#]", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


unittest.main()
