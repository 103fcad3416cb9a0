/* A user's program, valid as C and as C++: exits with 0 if the library that it links transforms. */
#include <arklt/arklt.h>

#include <stdio.h>
#include <string.h>

enum {
  SIZE = 4096 /* large enough to bring in libavutil's transforms */
};

int main(void) {
  static double values[SIZE];
  for (int i = 0; i < SIZE; i++)
    values[i] = 1;
  arklt_plan_config config;
  memset(&config, 0, sizeof config);
  config.block_width = SIZE;
  config.block_height = 1;
  config.rho_horizontal = 1;
  config.precision = ARKLT_PRECISION_DOUBLE;

  arklt_plan *plan = NULL;
  arklt_workspace *workspace = NULL;
  arklt_status status = arklt_plan_create(&config, &plan);
  if (status == ARKLT_OK)
    status = arklt_workspace_create(plan, &workspace);
  if (status == ARKLT_OK)
    status = arklt_forward_blocks(plan, workspace, values, values, 1);
  arklt_workspace_destroy(workspace);
  arklt_plan_destroy(plan);

  /* The DCT-II of a constant is the square root of the size, then zeros. */
  const double error = (values[0] - 64) * (values[0] - 64) + values[1] * values[1];
  printf("arklt %s: %s, first mode %g\n", arklt_version(), arklt_strerror(status), values[0]);
  return status == ARKLT_OK && error < 1e-12 ? 0 : 1;
}
