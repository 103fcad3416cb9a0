/* Every property of every element, as an application reads and writes it. */
#include "rig.h"

#include <string.h>

/* A value for each property of ours that is not its default, and unlike those beside it. */
static const char *const settings[][2] = {
    {"arklt-forward", "block-width=5 block-height=3 rho=0.5 rho-horizontal=0.5 rho-vertical=0.25 "
                      "rho-mode=track estimator=rate redesign-threshold=0.125 palette=<0.75,0.0> "
                      "target-step=3 centering=none form=givens n-threads=2 post-messages=false"},
    {"arklt-encode", "block-width=5 block-height=3 rho=0.5 rho-horizontal=0.5 rho-vertical=0.25 "
                     "palette=<0.75,0.0> form=givens n-threads=2 post-messages=false step=3 "
                     "bitrate=700 effort=best"},
    {"arklt-inverse", "rho=-0.5 rho-horizontal=-0.5 rho-vertical=1 form=dense n-threads=0"},
    {"arklt-quantize", "step=3 rounding=0.5 keep=7 post-messages=false"},
    {"arklt-view", "mode=rho plane=1"},
};

static gboolean is_ours_to_set(const GParamSpec *spec) {
  return (spec->flags & G_PARAM_WRITABLE) &&
         g_str_has_prefix(g_type_name(spec->owner_type), "GstArklt");
}

START_TEST(a_new_element_has_the_defaults_that_it_declares) {
  g_autoptr(GstHarness) harness = rig_new(NULL, "%s", settings[_i][0]);
  GObject *element = G_OBJECT(rig_element(harness, settings[_i][0]));
  guint count = 0;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  for (guint i = 0; i < count; i++) {
    if (!is_ours_to_set(specs[i]) || specs[i]->value_type == GST_TYPE_ARRAY)
      continue;
    g_auto(GValue) value = G_VALUE_INIT;
    g_object_get_property(element, specs[i]->name, &value);
    ck_assert_msg(g_param_value_defaults(specs[i], &value), "%s", specs[i]->name);
  }
}
END_TEST

START_TEST(every_property_reads_as_it_was_set) {
  g_autoptr(GstHarness) harness = rig_new(NULL, "%s %s", settings[_i][0], settings[_i][1]);
  GObject *element = G_OBJECT(rig_element(harness, settings[_i][0]));
  guint count = 0;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count);
  for (guint i = 0; i < count; i++) {
    if (!is_ours_to_set(specs[i]))
      continue;
    g_autofree char *key = g_strconcat(specs[i]->name, "=", NULL);
    const char *setting = strstr(settings[_i][1], key);
    ck_assert_msg(setting, "%s has no value to try", specs[i]->name);
    g_autofree char *text = g_strndup(setting + strlen(key), strcspn(setting, " ") - strlen(key));
    g_auto(GValue) expected = G_VALUE_INIT;
    g_auto(GValue) value = G_VALUE_INIT;
    ck_assert(gst_value_deserialize(g_value_init(&expected, specs[i]->value_type), text));
    g_object_get_property(element, specs[i]->name, &value);
    ck_assert_msg(gst_value_compare(&value, &expected) == GST_VALUE_EQUAL, "%s", specs[i]->name);
  }
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_new_element_has_the_defaults_that_it_declares, 0,
                      COUNT_OF(settings));
  tcase_add_loop_test(tests, every_property_reads_as_it_was_set, 0, COUNT_OF(settings));
  return rig_init();
}
