import type { Evidence, PageStarts } from "@/lib/base/domain/extraction";
import type { Session } from "@/lib/models/structured-output/attempts";
import type { Target } from "@/lib/models/structured-output/target";

/** Without a text, as of a recording, nothing can be found, and so nothing is expected to be. */
export async function findEvidence(
  target: Target,
  data: unknown,
  text: string | undefined,
  pages: PageStarts = [],
): Promise<Evidence[]> {
  const { Source } = await import("@/lib/base/evidence/source");
  const { evidenceOf } = await import("@/lib/models/structured-output/evidence");
  const all = evidenceOf(target, data, new Source(text ?? ""));
  if (text === undefined) return all.map((each) => ({ ...each, expected: false }));
  let index = 0;
  const found = all.filter((each) => each.found).sort((first, second) => (first.start ?? 0) - (second.start ?? 0));
  for (const each of pages.length > 0 ? found : []) {
    while ((pages[index + 1]?.[0] ?? Infinity) <= (each.start ?? 0)) index++;
    each.page = pages[index]?.[1];
  }
  return all;
}

/** The check of the values for which a schema demands evidence. Undefined if it demands none. */
export async function evidenceCheck(schema: object, text: string): Promise<Session["verify"]> {
  if (!JSON.stringify(schema).includes('"x-evidence":true')) return undefined;
  const source = new (await import("@/lib/base/evidence/source")).Source(text);
  const { missingEvidence } = await import("@/lib/models/structured-output/evidence");
  return (target, data) => missingEvidence(target, data, source);
}
