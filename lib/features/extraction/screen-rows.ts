import type { RowInput } from "@/lib/base/domain/extraction";
import { isParlorError, toFailure } from "@/lib/base/errors/parlor-error";
import { yielding } from "@/lib/base/process/yielding";
import type { ResolvedReply } from "@/lib/chat/resolve/resolve-reply";
import { openChain } from "@/lib/chat/write/prepare";
import type { InputRows } from "./input-rows";

const STRETCH_LENGTH = 100_000;
const OVERLAP = 500;

/** A long text in stretches that overlap, and that begin and end between words where they can. */
function* stretchesOf(text: string): Generator<string> {
  const wordEndAfter = (position: number): number => {
    const found = text.slice(position, position + OVERLAP).search(/[\p{L}]{3}[\s.,。，]/u);
    return found < 0 ? position : position + found + 3;
  };
  for (let start = 0; start < text.length; start += STRETCH_LENGTH)
    yield text.slice(start && wordEndAfter(start), wordEndAfter(start + STRETCH_LENGTH + 2 * OVERLAP));
}

/**
 * Shows the guards every text before anything is stored. A refusal of a single text, or of the instructions, is thrown.
 * In a batch it takes the place of its row's text.
 */
export async function screenRows(
  resolved: ResolvedReply,
  { rows, columns }: Pick<InputRows, "rows" | "columns">,
  instructions = "",
): Promise<RowInput[]> {
  const chain = openChain(
    resolved,
    { messages: [], unread: 0 },
    { step: 1, signal: new AbortController().signal, shared: {} },
  );
  if (!chain.mayRefuse) return rows;
  if (instructions) await chain.check([instructions], { onlyGuards: true });
  const screened: RowInput[] = [];
  for await (const row of yielding(rows)) {
    try {
      for await (const stretch of yielding(stretchesOf(row.text))) await chain.check([stretch], { onlyGuards: true });
      screened.push(row);
    } catch (error) {
      if (!columns || !isParlorError(error) || !error.details?.advisor) throw error;
      screened.push({ text: "", cells: row.cells?.map(() => ""), refusal: toFailure(error) });
    }
  }
  return screened;
}
