/* The arithmetic of line.c for one precision. A register holds the same wire of many vectors,
 * one in each lane. The includer defines REAL, VECTOR and NAMED. */

static void NAMED(operate)(const arklt_operation *operation, void *registers) {
  VECTOR(*file)[REGISTER_VECTORS] = registers;
  VECTOR *target = file[operation->target];
  const VECTOR *left = file[operation->left];
  const VECTOR *right = file[operation->right];
  const REAL constant = (REAL)operation->constant;
  switch (operation->kind) {
  case ARKLT_OPERATION_COPY:
    IN_EACH_VECTOR(target[i] = left[i]);
    break;
  case ARKLT_OPERATION_NEGATE:
    IN_EACH_VECTOR(target[i] = -left[i]);
    break;
  case ARKLT_OPERATION_ADD:
    IN_EACH_VECTOR(target[i] = left[i] + right[i]);
    break;
  case ARKLT_OPERATION_SUBTRACT:
    IN_EACH_VECTOR(target[i] = left[i] - right[i]);
    break;
  case ARKLT_OPERATION_MULTIPLY:
    IN_EACH_VECTOR(target[i] = constant * left[i]);
    break;
  case ARKLT_OPERATION_MULTIPLY_ADD:
    IN_EACH_VECTOR(target[i] = constant * left[i] + right[i]);
    break;
  }
}

static void NAMED(run)(const arklt_graph *graph, bool inverse, REAL *registers, const REAL *in,
                       REAL *out, size_t count) {
  const size_t size = graph->flow.outputs.count;
  const size_t lanes = REGISTER_BYTES / sizeof(REAL);
  for (size_t first = 0; first < count; first += lanes) {
    const size_t used = count - first < lanes ? count - first : lanes;
    if (used < lanes)
      memset(registers, 0, size * REGISTER_BYTES);
    for (size_t k = 0; k < size; k++)
      for (size_t lane = 0; lane < used; lane++)
        registers[k * lanes + lane] = in[(first + lane) * size + k];
    arklt_graph_trace(graph, inverse, NAMED(operate), registers);
    for (size_t k = 0; k < size; k++)
      for (size_t lane = 0; lane < used; lane++)
        out[(first + lane) * size + k] = registers[k * lanes + lane];
  }
}

#undef REAL
#undef VECTOR
#undef NAMED
