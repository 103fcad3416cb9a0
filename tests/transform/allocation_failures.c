/* Refuses each allocation of each constructor in turn. The linker wraps the library's calls. */
#include "support/suite.h"

#include <arklt/graph.h>
#include <arklt/lifting.h>

#include <libavutil/tx.h>

#define SIZE 24  /* halves three times, and leaves an odd core */
#define WIDTH 72 /* beyond the block kernels, so that every form needs a workspace */

static long granted = -1; /* allocations before the one that fails; negative once it has */
static long held;

#define WRAPPER(result, name, parameters)                                                          \
  result __real_##name parameters;                                                                 \
  result __wrap_##name parameters;                                                                 \
  result __wrap_##name parameters

static bool grant(bool is_new) {
  if (granted-- == 0)
    return false;
  held += is_new;
  return true;
}

#define ALLOCATOR(name, parameters, arguments, is_new)                                             \
  WRAPPER(void *, name, parameters) {                                                              \
    return grant(is_new) ? __real_##name arguments : NULL;                                         \
  }
ALLOCATOR(malloc, (size_t size), (size), true)
ALLOCATOR(calloc, (size_t count, size_t size), (count, size), true)
ALLOCATOR(realloc, (void *memory, size_t size), (memory, size), !memory)
ALLOCATOR(aligned_alloc, (size_t alignment, size_t size), (alignment, size), true)
ALLOCATOR(av_malloc, (size_t size), (size), true)
ALLOCATOR(av_mallocz, (size_t size), (size), true)

WRAPPER(int, av_tx_init,
        (AVTXContext * *context, av_tx_fn *run, enum AVTXType type, int inverse, int length,
         const void *scale, uint64_t flags)) {
  return grant(true) ? __real_av_tx_init(context, run, type, inverse, length, scale, flags) : -1;
}

WRAPPER(void, free, (void *memory)) {
  held -= memory != NULL;
  __real_free(memory);
}

WRAPPER(void, av_free, (void *memory)) {
  held -= memory != NULL;
  __real_av_free(memory);
}

WRAPPER(void, av_tx_uninit, (AVTXContext * *context)) {
  held -= *context != NULL;
  __real_av_tx_uninit(context);
}

/* Each attempt destroys its handles whatever happened, so a failure must leave them NULL. */
static arklt_status attempt_plan(int form) {
  const arklt_plan_config config = {WIDTH, 4, 0.9, -0.5, .form = (arklt_form)form};
  arklt_plan *plan;
  arklt_status status = arklt_plan_create(&config, &plan);
  if (status == ARKLT_OK) {
    arklt_workspace *workspace;
    status = arklt_workspace_create(plan, &workspace);
    arklt_workspace_destroy(workspace);
  }
  arklt_plan_destroy(plan);
  return status;
}

static arklt_status use_graph(arklt_status status, arklt_graph *graph) {
  static double matrix[SIZE * SIZE];
  if (status == ARKLT_OK)
    status = arklt_graph_matrix(graph, matrix, COUNT_OF(matrix));
  arklt_graph_destroy(graph);
  return status;
}

static arklt_status attempt_graph(int form) {
  arklt_graph *graph;
  const arklt_status status = arklt_graph_create((arklt_form)form, SIZE, 0.9, 0, &graph);
  return use_graph(status, graph);
}

static arklt_status attempt_baseline(int baseline) {
  arklt_graph *graph;
  const arklt_status status = arklt_graph_create_baseline((arklt_baseline)baseline, 8, &graph);
  return use_graph(status, graph);
}

static arklt_status attempt_lifting(int size) {
  const arklt_lifting_config config = {(uint32_t)size, 1, .rho_horizontal = 0.9};
  arklt_lifting *lifting;
  const arklt_status status = arklt_lifting_create(&config, &lifting);
  arklt_lifting_destroy(lifting);
  return status;
}

static void check_each_shortage(arklt_status (*attempt)(int), int argument) {
  bool refused = true;
  for (long turn = 0; refused; turn++) {
    held = 0;
    granted = turn;
    const arklt_status status = attempt(argument);
    const long leaked = held;
    refused = granted < 0;
    granted = -1;
    ck_assert_msg(status == (refused ? ARKLT_ERROR_MEMORY : ARKLT_OK) && !leaked,
                  "allocation %ld: status %d, %ld leaked", turn, status, leaked);
    ck_assert(refused || turn > 0);
  }
}

START_TEST(a_plan_or_workspace_without_memory_fails_cleanly) {
  check_each_shortage(attempt_plan, _i);
}
END_TEST

START_TEST(a_graph_without_memory_fails_cleanly) {
  check_each_shortage(attempt_graph, _i);
}
END_TEST

START_TEST(a_baseline_without_memory_fails_cleanly) {
  check_each_shortage(attempt_baseline, _i);
}
END_TEST

START_TEST(lifting_without_memory_fails_cleanly) {
  check_each_shortage(attempt_lifting, SIZE);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_plan_or_workspace_without_memory_fails_cleanly, 0, ARKLT_FORM_COUNT);
  tcase_add_loop_test(tests, a_graph_without_memory_fails_cleanly, ARKLT_FORM_DENSE,
                      ARKLT_FORM_FAST);
  tcase_add_loop_test(tests, a_baseline_without_memory_fails_cleanly, 0,
                      ARKLT_BASELINE_LOEFFLER + 1);
  tcase_add_test(tests, lifting_without_memory_fails_cleanly);
  return NULL;
}
