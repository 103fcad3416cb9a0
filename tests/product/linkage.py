"""What the headers and the built libraries show to a program that uses them."""
import re
import unittest

from workspace import BUILD, SOURCE, Workspace

INCLUDE = SOURCE / "lib" / "include"
HEADERS = sorted(INCLUDE.glob("arklt/*.h"))


class Linkage(Workspace):
    def defined(self, *file):
        symbols = self.output("nm", "--defined-only", "--extern-only", "--format=just-symbols", *file)
        return {symbol for symbol in symbols.split() if not symbol.startswith("__odr_asan")}

    def test_each_header_compiles_alone_as_c_and_as_cxx(self):
        for compiler in ["cc", "-xc", "-std=c11"], ["c++", "-xc++", "-std=c++11"]:
            units = [self.folder / header.stem for header in HEADERS]
            for unit in units:
                unit.write_text(f"#include <arklt/{unit.name}.h>\n" * 2)
            self.output(*compiler, "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-fsyntax-only",
                        f"-I{INCLUDE}", *units)

    def test_the_library_exports_just_what_arklt_h_declares_with_c_linkage(self):
        text = self.output("cc", "-E", f"-I{INCLUDE}", INCLUDE / "arklt" / "arklt.h")
        declared = set(re.findall(r'visibility\("default"\)\)\)[^(;]*?(\w+)\(', text))
        self.assertIn("arklt_forward", declared)
        self.assertEqual(self.defined("--dynamic", BUILD / "lib" / "libarklt.so"), declared)
        uses = ", ".join(f"(void (*)()){name}" for name in declared)
        (self.folder / "uses.cpp").write_text(f"#include <arklt/arklt.h>\nvoid (*uses[])() = {{{uses}}};")
        self.output("c++", "-c", f"-I{INCLUDE}", "uses.cpp")
        needed = self.output("nm", "--undefined-only", "--format=just-symbols", "uses.o")
        self.assertEqual(set(needed.split()), declared)

    def test_every_global_of_the_static_library_has_the_prefix(self):
        symbols = self.defined(BUILD / "lib" / "libarklt.a")
        self.assertIn("arklt_forward", symbols)
        self.assertEqual([symbol for symbol in symbols if not symbol.startswith("arklt_")], [])

    def test_the_plugin_exports_only_its_entry_points(self):
        self.assertEqual(self.defined("--dynamic", BUILD / "plugin" / "libgstarklt.so"),
                         {"gst_plugin_arklt_get_desc", "gst_plugin_arklt_register"})


unittest.main()
