/** A code block whose fence is longer than any run of backticks in it. */
export function fenced(code: string, language: string): string {
  const fence = "`".repeat((code.match(/`{3,}/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3));
  return `${fence}${language}\n${code}\n${fence}`;
}

/** The language that the rest of an opening fence's line names. */
export const languageOfFence = (info = ""): string => /^[\w+#.-]{1,30}/.exec(info)?.[0].toLowerCase() ?? "";
