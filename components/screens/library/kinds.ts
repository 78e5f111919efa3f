import { type ComponentType, createElement } from "react";
import { blankObject } from "@/components/widgets/schemas/field-kinds";
import { SchemaEditor } from "@/components/widgets/schemas/schema-editor";
import type { SavedSchema } from "@/lib/content/library/saved-schema";
import type { Template } from "@/lib/conversations/templates/template";
import type { Plan } from "@/lib/features/plans/plan";
import type { Persona } from "@/lib/steering/personas/personas";
import type { FieldsProps } from "./fields-props";
import { PersonaFields } from "./persona-fields";
import { PlanFields } from "./plan-fields";
import { TemplateFields } from "./template-fields";

/** The fields that library documents of all kinds share. */
export interface Described {
  name: string;
  description: string;
  /** A persona's emoji. */
  icon?: string;
  /** The name under which a plan or a persona is offered as a tool. */
  toolName?: string;
}

interface KindView<Body extends Described> {
  /** The body of a new document. */
  blank: Omit<Body, keyof Described>;
  /** The fields that follow the name and the description. */
  Fields: ComponentType<FieldsProps<Body>>;
  /** The text that the list of versions shows for each version. */
  gist(body: Body): string;
}

const view = <Body extends Described>(kind: KindView<Body>): KindView<Described> =>
  kind as unknown as KindView<Described>;

/** The kinds of library document. Each key is also the kind's API path and its group of translations. */
export const kinds = {
  templates: view<Template>({
    blank: { text: "", delimiters: ["{", "}"], variables: [], examples: [] },
    Fields: TemplateFields,
    gist: ({ text }) => text,
  }),
  personas: view<Persona>({ blank: { system: "" }, Fields: PersonaFields, gist: ({ system }) => system }),
  schemas: view<SavedSchema>({
    blank: { schema: blankObject },
    Fields: ({ body, change }) =>
      createElement(SchemaEditor, { schema: body.schema, onChange: (schema) => change({ schema }) }),
    gist: ({ schema }) => JSON.stringify(schema, null, 2),
  }),
  plans: view<Plan>({
    blank: { parameters: [], steps: [{ name: "step1", prompt: "" }] },
    Fields: PlanFields,
    gist: ({ steps }) => steps.map(({ name, prompt }) => `${name}: ${prompt}`).join("\n\n"),
  }),
};

export type KindName = keyof typeof kinds;

export const singularOf = <Kind extends KindName>(kind: Kind) =>
  kind.slice(0, -1) as Kind extends `${infer Singular}s` ? Singular : never;
