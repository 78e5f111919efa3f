import { diffArrays } from "diff";

/** Replaces the base's lines from `start` up to, but not including, `end`. */
interface Hunk {
  start: number;
  end: number;
  lines: string[];
}

/** Past this many changed lines, all that lies between the common start and end counts as one change. */
const MAX_EDIT_LENGTH = 600;

function oneHunk(base: string[], changed: string[]): Hunk {
  const shorter = Math.min(base.length, changed.length);
  let start = 0;
  while (start < shorter && base[start] === changed[start]) start++;
  let kept = 0;
  while (start + kept < shorter && base.at(-1 - kept) === changed.at(-1 - kept)) kept++;
  return { start, end: base.length - kept, lines: changed.slice(start, changed.length - kept) };
}

function hunksOf(base: string[], changed: string[]): Hunk[] {
  const changes = diffArrays(base, changed, { maxEditLength: MAX_EDIT_LENGTH });
  if (!changes) return [oneHunk(base, changed)];
  const hunks: Hunk[] = [];
  let at = 0;
  let open: Hunk | undefined;
  for (const { added, removed, value } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) hunks.push((open = { start: at, end: at, lines: [] }));
    if (!added) at += value.length;
    if (open) open.end = at;
    if (open && added) open.lines = open.lines.concat(value);
  }
  return hunks;
}

const isInsertion = ({ start, end }: Hunk): boolean => start === end;

function clash(first: Hunk, second: Hunk): boolean {
  if (isInsertion(first) && isInsertion(second)) return first.start === second.start && isSame(first, second);
  return first.start < second.end && second.start < first.end;
}

const isSame = (first: Hunk, second: Hunk): boolean =>
  first.start === second.start && first.end === second.end && first.lines.join("\n") === second.lines.join("\n");

/** Joins two changes of one text, line by line. Where both changed the same lines, the user's hold. */
export function mergeTexts(base: string, users: string, others: string): { text: string; hasClashed: boolean } {
  const lines = base.split("\n");
  const own = hunksOf(lines, users.split("\n"));
  const theirs = hunksOf(lines, others.split("\n"));
  const taken = theirs.filter((hunk) => !own.some((each) => clash(each, hunk)));
  const hasClashed = theirs.some((hunk) => own.some((each) => clash(each, hunk) && !isSame(each, hunk)));
  const pieces: string[][] = [];
  let at = 0;
  for (const hunk of [...own, ...taken].sort((first, second) => first.start - second.start || first.end - second.end)) {
    pieces.push(lines.slice(at, hunk.start), hunk.lines);
    at = hunk.end;
  }
  return { text: [...pieces, lines.slice(at)].flat().join("\n"), hasClashed };
}
