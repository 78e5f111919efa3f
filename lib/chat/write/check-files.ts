import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Part } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { findFiles, readPassages, textOf } from "@/lib/content/files/files";
import type { Owner } from "@/lib/platform/actor";
import { Chain } from "@/lib/steering/advisors/chain";

const PASSAGES_AT_ONCE = 100;

/** Shows the guards the text of each newly attached file. Throws if one of them refuses it, and names the file. */
export async function checkFiles(chain: Chain, owner: Owner, parts: Part[]): Promise<void> {
  const ids = fileIdsIn(parts);
  if (ids.length === 0 || !chain.mayRefuse) return;
  for (const file of (await findFiles(owner, ids)).values()) {
    try {
      await chain.check([file.name], { onlyGuards: true });
      // Neighbouring stretches share a passage, so that what runs across their border is seen whole.
      for (let start = 0; start < file.passages; start += PASSAGES_AT_ONCE) {
        const passages = await readPassages(file, start, start + PASSAGES_AT_ONCE + 1);
        await chain.check([textOf(passages)], { onlyGuards: true });
      }
    } catch (error) {
      if (!isParlorError(error) || !error.details?.advisor) throw error;
      const message = error.message.replace(/^The message holds/, "The file holds");
      throw new ParlorError(error.code, `${file.name}: ${message}`, error.details);
    }
  }
}
