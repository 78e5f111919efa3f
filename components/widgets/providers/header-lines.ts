/** Parses `Name: value` lines. If a line is malformed, returns its number, counted from 1, instead. */
export function readHeaderLines(text: string): Record<string, string> | number {
  const pairs: [string, string][] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const [, name, value = ""] = /^\s*([^:\s]+)\s*:(.*)$/s.exec(line) ?? [];
    if (name) pairs.push([name, value.trim()]);
    else if (line.trim()) return index + 1;
  }
  return Object.fromEntries(pairs);
}
