import { parseTemplate } from "@/lib/conversations/templates/syntax";
import type { Template } from "@/lib/conversations/templates/template";
import type { Plan } from "@/lib/features/plans/plan";

/** A mention of something, by its id or its name. */
export interface Reference {
  kind: "template" | "persona" | "schema" | "plan" | "collection" | "tool" | "model";
  to: string;
}

/** The fields by which a request, a persona or a plan's step names other things. */
const KIND_OF_FIELD: Record<string, Reference["kind"]> = {
  template: "template",
  persona: "persona",
  schema: "schema",
  preset: "schema",
  planId: "plan",
  collectionIds: "collection",
  tools: "tool",
  model: "model",
};

export function referencesOfTask(input: object): Reference[] {
  return Object.entries(KIND_OF_FIELD).flatMap(([field, kind]) =>
    [(input as Record<string, unknown>)[field]].flat().flatMap((to) => (typeof to === "string" ? { kind, to } : [])),
  );
}

function includesOf({ text, examples, delimiters }: Template): Reference[] {
  const texts = [text, ...examples.flatMap(({ user, assistant }) => [user, assistant])];
  return texts
    .flatMap((each) => parseTemplate(each, delimiters))
    .flatMap((piece) =>
      typeof piece === "object" && "include" in piece ? { kind: "template", to: piece.include } : [],
    );
}

export function referencesOfDocument(kind: string, body: object): Reference[] {
  if (kind === "template") return includesOf(body as Template);
  if (kind === "plan") return (body as Plan).steps.flatMap(referencesOfTask);
  return kind === "persona" ? referencesOfTask(body) : [];
}
