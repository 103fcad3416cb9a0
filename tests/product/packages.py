"""The installing of missing packages, on a path that holds mocks of the system's tools."""
import shutil
import unittest

from workspace import PIPELINES, Workspace

MOCKS = {
    "id": 'echo "$USER_ID"',
    "sudo": 'echo sudo >>calls; exec "$@"',
    "dpkg-query": 'case " $MISSING " in *" $4 "*) echo not-installed ;; *) echo installed ;; esac',
    "apt-get": 'echo "$*" >>calls; case $1 in update) : >lists ;; *) test -e lists ;; esac',
}


class Packages(Workspace):
    def install(self, missing, user=0, without=(), status=0,
                script='source "$1"; install_packages build run'):
        tools = self.folder / "tools"
        tools.mkdir()
        for name in "awk", "dirname", "env", "xargs", "echo":
            (tools / name).symlink_to(shutil.which(name))
        for name in MOCKS.keys() - set(without):
            (tools / name).write_text(f"#!/bin/sh\n{MOCKS[name]}\n")
            (tools / name).chmod(0o755)
        (self.folder / "calls").touch()
        report = self.errors("env", f"PATH={tools}", f"USER_ID={user}", f"MISSING={missing}",
                             "ARKLT_BUILD=build", shutil.which("bash"), "-c", script, "test",
                             PIPELINES / "setup" / "setup.sh", status=status)
        return report, (self.folder / "calls").read_text().splitlines()

    def test_nothing_is_done_when_only_another_group_lacks_a_package(self):
        self.assertEqual(self.install("qemu-user"), ("", []))

    def test_missing_packages_are_named_and_installed_after_an_update(self):
        report, calls = self.install("meson gstreamer1.0-tools")
        self.assertIn("missing packages: meson gstreamer1.0-tools\n", report)
        self.assertEqual(calls[-2], "update -qq")
        self.assertRegex(calls[-1], r"^install .*recommends meson gstreamer1.0-tools$")
        self.assertNotIn("sudo", calls)

    def test_the_first_command_installs_only_what_the_round_trip_needs(self):
        script = "source \"$1\"; meson() { :; }; ninja() { :; }; build_product"
        missing = "libavformat-dev gstreamer1.0-plugins-base gstreamer1.0-plugins-bad gstreamer1.0-libav"
        self.assertIn("missing packages: libavformat-dev gstreamer1.0-plugins-base\n",
                      self.install(missing, script=script)[0])

    def test_good_lists_are_not_updated(self):
        (self.folder / "lists").touch()
        self.assertNotIn("update -qq", self.install("meson")[1])

    def test_another_user_goes_through_sudo(self):
        calls = self.install("meson", user=1000)[1]
        self.assertEqual(calls[::2], ["sudo"] * 3)

    def test_without_sudo_the_user_is_told_what_to_run(self):
        report, calls = self.install("meson", user=1000, without=["sudo"], status=1)
        self.assertRegex(report, "no sudo.*apt-get install.* meson")
        self.assertEqual(calls, [])

    def test_another_system_gets_the_list(self):
        report = self.install("", without=["apt-get"])[0]
        self.assertRegex(report, "meson .*libavutil-dev .*gstreamer1.0-tools")


unittest.main()
