import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { ReplyRequest } from "@/lib/chat/resolve/resolve-reply";
import { findDocument, listDocuments } from "@/lib/content/library/documents";
import { loadCatalog } from "@/lib/models/providers/catalog";
import { DEMO_MODEL, splitModelId } from "@/lib/models/providers/model-id";
import { loadAllProviders } from "@/lib/models/providers/providers";
import type { Owner } from "@/lib/platform/actor";
import { personas } from "@/lib/steering/personas/personas";

const PERSONA = "persona/";

/** A model or persona as OpenAI's GET /v1/models lists it. */
export interface ListedModel {
  /** "provider/model", or "persona/NAME". */
  id: string;
  object: "model";
  /** Always 0. OpenAI's protocol requires the field. */
  created: number;
  owned_by: string;
}

export const listed = (id: string): ListedModel => ({
  id,
  object: "model",
  created: 0,
  owned_by: splitModelId(id).providerId,
});

export async function listModelNames(actor: Owner): Promise<ListedModel[]> {
  const [{ models }, own] = await Promise.all([loadCatalog(actor), listDocuments(actor, personas)]);
  return [...models.map(({ id }) => id), ...own.map(({ name }) => PERSONA + name)].map(listed);
}

/**
 * Resolves a request's `model` to a model or a persona. A name without a provider is looked up too, because programs
 * written for other servers send one.
 */
export async function readModelName(actor: Owner, name: string): Promise<Pick<ReplyRequest, "model" | "persona">> {
  const isPersona = name.startsWith(PERSONA);
  const hasProvider = (await loadAllProviders()).some(({ id }) => name.startsWith(`${id}/`));
  if (!isPersona && (hasProvider || name === DEMO_MODEL)) return { model: name };
  const persona = await findDocument(actor, personas, isPersona ? name.slice(PERSONA.length) : name);
  if (persona) return { persona: persona.id };
  const model = (await loadCatalog(actor)).models.find(({ id }) =>
    [name, `${name}:latest`].includes(splitModelId(id).name),
  );
  if (model) return { model: model.id };
  throw new ParlorError(
    "NOT_FOUND",
    `There is no model or persona "${name.slice(0, 100)}". GET /v1/models lists them.`,
    {
      cause: "model",
    },
  );
}
