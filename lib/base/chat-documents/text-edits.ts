export interface TextEdit {
  find: string;
  replace: string;
}

const QUOTED_LENGTH = 80;

export function occursOnce(text: string, part: string): boolean {
  const at = text.indexOf(part);
  return part !== "" && at >= 0 && !text.includes(part, at + 1);
}

/** The places of some lines in a text, whatever their indentation, which models often get wrong. */
function looseMatches(text: string, find: string): string[] {
  const wanted = find.trim().split("\n");
  const lines = text.split("\n");
  const joined = `\n${lines.map((line) => line.trim()).join("\n")}\n`;
  const sought = `\n${wanted.map((line) => line.trim()).join("\n")}\n`;
  if (!occursOnce(joined, sought)) return [];
  const first = joined.slice(0, joined.indexOf(sought)).split("\n").length - 1;
  return [lines.slice(first, first + wanted.length).join("\n")];
}

function applyEdit(text: string, { find, replace }: TextEdit): string {
  const [target = find] = text.includes(find) ? [] : looseMatches(text, find);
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
