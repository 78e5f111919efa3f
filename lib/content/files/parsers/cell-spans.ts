/** In twips. Edges that are nearer than this are one. */
const SAME_EDGE = 40;
const MAX_SPAN = 60;

/** Word's older formats give only where each cell of a row ends. This tells how many of the table's columns each covers. */
export function spansOf(rightEdges: number[][]): number[][] {
  const columnAt = new Map<number, number>();
  let column = 0;
  let last = -Infinity;
  for (const edge of [...new Set(rightEdges.flat())].sort((first, second) => first - second)) {
    if (edge - last > SAME_EDGE) column++;
    columnAt.set(edge, column);
    last = edge;
  }
  const columnOf = (edge: number | undefined): number => columnAt.get(edge ?? NaN) ?? 0;
  return rightEdges.map((edges) =>
    edges.map((edge, index) => Math.min(MAX_SPAN, Math.max(1, columnOf(edge) - columnOf(edges[index - 1])))),
  );
}
