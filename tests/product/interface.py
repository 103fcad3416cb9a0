"""Compares the public interface with interface.txt, one fact to a line; see interface.sh."""
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import inspection

HERE = Path(__file__).resolve().parent
INCLUDE = HERE.parents[1] / "lib" / "include"
LIST = HERE / "interface.txt"
HEADING = "# The public interface, on 64-bit Linux. A line may be added (interface.sh --add), never changed.\n"
# One carries its own size, and the library allocates the other.
GROWING = {"arklt_encoder_config", "arklt_report"}
SOURCE = "".join(f"#include <arklt/{header.name}>\n" for header in sorted(INCLUDE.glob("arklt/*.h")))


def output(*command, text=None):
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def clang(*options, source=SOURCE):
    return output("clang", "-std=c11", f"-I{INCLUDE}", *options, "-x", "c", "-", text=source)


def members(node, kind):
    return [member for member in node.get("inner", []) if member["kind"] == kind]


def type_facts(name, node):
    """Pairs of a fact and the C expression that completes it."""
    for constant in members(node, "EnumConstantDecl"):
        yield f"enum {name} {constant['name']} =", constant["name"]
    fields = members(node, "FieldDecl")
    if fields and name not in GROWING:
        yield f"struct {name} has size", f"sizeof({name})"
    for field in fields:
        yield (f"struct {name} {field['name']}: {field['type']['qualType']} at",
               f"offsetof({name}, {field['name']})")


def constant_facts():
    """Counts and versions are left out, as they grow with the interface."""
    for name in re.findall(r"^#define (ARKLT_\w+) \(?(?:-?\d|UINT)", clang("-E", "-dM"), re.M):
        if not name.endswith(("_COUNT", "_VERSION")):
            yield f"constant {name} =", name


def evaluate(facts):
    lines = "".join(f'printf("%s %.20Lg\\n", {json.dumps(fact)}, (long double)({value}));\n'
                    for fact, value in facts)
    with tempfile.TemporaryDirectory() as folder:
        clang("-o", f"{folder}/facts", source=f"{SOURCE}#include <stdio.h>\nint main(void) {{{lines}}}")
        return output(f"{folder}/facts").splitlines()


def library_facts(library):
    nodes = json.loads(clang("-fsyntax-only", "-Xclang", "-ast-dump=json"))["inner"]
    by_id = {node["id"]: node for node in nodes}
    prototypes = {node["name"]: node["type"]["qualType"] for node in nodes
                  if node["kind"] == "FunctionDecl"}
    yield "soname " + re.search(r"SONAME +(\S+)", output("objdump", "-p", library))[1]
    yield from (f"header arklt/{header.name}" for header in INCLUDE.glob("arklt/*.h"))
    for symbol in output("nm", "-D", "--defined-only", "--format=just-symbols", library).split():
        yield f"symbol {symbol}: {prototypes[symbol]}"
    pending = list(constant_facts())
    for node in nodes:
        if node["kind"] == "TypedefDecl" and node["name"].startswith("arklt_"):
            if tag := node["inner"][0].get("ownedTagDecl"):
                pending += type_facts(node["name"], by_id[tag["id"]])
            else:
                yield f"typedef {node['name']}: {node['type']['qualType']}"
    yield from evaluate(pending)


def plugin_facts():
    for element in inspection.elements():
        yield f"element {element}"
        for name, found in inspection.properties(element).items():
            details = [found.type, found.range, found.default and f"default {found.default}", found.flags]
            yield f"property {element} {name}: " + "; ".join(filter(None, details))
            yield from (f"value {element} {name} {nick} = {value}" for nick, value in found.values.items())


def main(library, add=None):
    listed = {line for line in LIST.read_text().splitlines() if not line.startswith("#")}
    found = {*library_facts(library), *plugin_facts()}
    for line in sorted(listed - found):
        print(f"gone or changed: {line}")
    for line in sorted(found - listed):
        print(f"{'added' if add and listed <= found else 'not listed'}: {line}")
    if listed - found:
        sys.exit("The interface has broken its promise to existing users.")
    if add:
        LIST.write_text(HEADING + "".join(f"{line}\n" for line in sorted(found)))
    elif found - listed:
        sys.exit("To list what is new, run tests/product/interface.sh --add")
    print(f"The interface keeps all {len(found)} lines of {LIST.name}.")


main(*sys.argv[1:])
