/** Reads `Name: value` lines. Gives the number of the first line that is not one, if there is any. */
export function readHeaderLines(text: string): Record<string, string> | number {
  const pairs: [string, string][] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const [, name, value = ""] = /^\s*([^:\s]+)\s*:(.*)$/s.exec(line) ?? [];
    if (name) pairs.push([name, value.trim()]);
    else if (line.trim()) return index + 1;
  }
  return Object.fromEntries(pairs);
}
