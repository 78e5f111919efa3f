/**
 * The text of `JSON.stringify(value, null, indent)` in pieces, so that a long list need not be one string. Objects and
 * arrays are taken apart down to `depth` levels.
 */
export function* jsonPieces(value: unknown, depth: number, indent = 0, margin = ""): Generator<string> {
  const isList = Array.isArray(value);
  const isPlain =
    typeof value === "object" && value !== null && !("toJSON" in value && typeof value.toJSON === "function");
  if (depth === 0 || !isPlain) {
    const json = JSON.stringify(value, null, indent) ?? "null";
    return yield margin ? json.replaceAll("\n", `\n${margin}`) : json;
  }
  const inner = margin + " ".repeat(indent);
  const lineBreak = (start: string): string => (indent > 0 ? `\n${start}` : "");
  let isFirst = true;
  yield isList ? "[" : "{";
  for (const [name, member] of isList ? value.entries() : Object.entries(value)) {
    if (member === undefined && !isList) continue;
    const label = isList ? "" : `${JSON.stringify(name)}:${indent > 0 ? " " : ""}`;
    yield `${isFirst ? "" : ","}${lineBreak(inner)}${label}`;
    yield* jsonPieces(member, depth - 1, indent, inner);
    isFirst = false;
  }
  yield `${isFirst ? "" : lineBreak(margin)}${isList ? "]" : "}"}`;
}
