export interface TextEdit {
  find: string;
  replace: string;
}

const QUOTED_LENGTH = 80;

export function occursOnce(text: string, part: string): boolean {
  const at = text.indexOf(part);
  return part !== "" && at >= 0 && !text.includes(part, at + 1);
}

const indentOf = (text: string): string => /^[ \t]*(?=\S)/m.exec(text)?.[0] ?? "";

/** Models often get the indentation of a whole passage wrong. This shifts both sides of an edit to the text's own. */
function reindented(text: string, { find, replace }: TextEdit): TextEdit | undefined {
  const wanted = find.replace(/^\n+/, "").trimEnd().split("\n");
  const lines = text.split("\n");
  const joined = `\n${lines.map((line) => line.trim()).join("\n")}\n`;
  const sought = `\n${wanted.map((line) => line.trim()).join("\n")}\n`;
  if (!occursOnce(joined, sought)) return undefined;
  const first = joined.slice(0, joined.indexOf(sought)).split("\n").length - 1;
  const found = lines.slice(first, first + wanted.length);
  const given = indentOf(find);
  const own = indentOf(found.join("\n"));
  const shift = (line: string): string =>
    line.trim() && line.startsWith(given) ? own + line.slice(given.length) : line;
  if (wanted.some((line, index) => shift(line).trimEnd() !== found[index]?.trimEnd())) return undefined;
  return { find: found.join("\n"), replace: replace.replace(/^\n+/, "").trimEnd().split("\n").map(shift).join("\n") };
}

function applyEdit(text: string, edit: TextEdit): string {
  const { find } = edit;
  const { find: target, replace } = (text.includes(find) ? edit : reindented(text, edit)) ?? edit;
  if (occursOnce(text, target)) return text.replace(target, () => replace);
  const quoted = JSON.stringify(find.slice(0, QUOTED_LENGTH));
  throw new Error(
    text.includes(target)
      ? `Nothing was changed: ${quoted} occurs more than once. Give more of the text around it.`
      : `Nothing was changed: ${quoted} is not in the document. The user may have edited it, so read it again.`,
  );
}

/** Applies all of the edits in order, or throws. */
export const applyEdits = (text: string, edits: TextEdit[]): string => edits.reduce(applyEdit, text);

/** The edit that a block of removed and added lines stands for, as a Claude export has them. */
export function editOfDiff(diff: string): TextEdit {
  const lines = diff.split("\n");
  const side = (otherMark: string): string =>
    lines
      .filter((line) => !line.startsWith(otherMark))
      .map((line) => line.slice(1))
      .join("\n");
  return { find: side("+"), replace: side("-") };
}
