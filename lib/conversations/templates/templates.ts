import { type DocumentKind, findDocument, requireDocument } from "@/lib/content/library/documents";
import type { Owner } from "@/lib/platform/actor";
import { type Renderable, type Rendering, renderTemplate, requireWhole, valueText } from "./render";
import { shippedTemplates } from "./shipped-templates";
import { parseTemplate, type Values } from "./syntax";
import { type Template, templateSchema } from "./template";

export const templates: DocumentKind<Template> = {
  name: "template",
  schema: templateSchema,
  shipped: shippedTemplates,
  async check(actor, body, id) {
    for (const variable of body.variables) if (variable.default !== undefined) valueText(variable, variable.default);
    await render(actor, { ...body, id }, {});
  },
  fromText: (name, text) => ({ name, text }),
};

export function render(actor: Owner, source: Renderable, values: Values): Promise<Rendering> {
  return renderTemplate(source, values, (name) => findDocument(actor, templates, name, source.id));
}

/** Fills in a text, treating it as an unsaved template. */
export async function fillText(actor: Owner, text: string, values: Values): Promise<Rendering> {
  return requireWhole(await render(actor, { name: "", text }, values));
}

/**
 * Fills in the template with this name or id. Names cannot contain braces, so a `reference` that contains a placeholder
 * is treated as the template's text.
 */
export async function fillTemplate(actor: Owner, reference: string, values: Values): Promise<Rendering> {
  if (parseTemplate(reference).length > 1) return fillText(actor, reference, values);
  return requireWhole(await render(actor, await requireDocument(actor, templates, reference), values));
}
