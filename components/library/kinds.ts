import type { ComponentType } from "react";
import { PersonaFields } from "@/components/steering/persona-fields";
import { TemplateFields } from "@/components/templates/template-fields";
import type { Persona } from "@/lib/personas/personas";
import type { Template } from "@/lib/templates/template";

export interface Described {
  name: string;
  description: string;
}

export interface FieldsProps<Body> {
  body: Body;
  change(fields: Partial<Body>): void;
}

interface KindView<Body extends Described> {
  blank: Omit<Body, keyof Described>;
  /** The fields that follow the name and the description. */
  Fields: ComponentType<FieldsProps<Body>>;
  /** What tells one version from another at a glance. */
  gist(body: Body): string;
}

const view = <Body extends Described>(kind: KindView<Body>): KindView<Described> =>
  kind as unknown as KindView<Described>;

/** By the name of their routes and messages. */
export const kinds = {
  templates: view<Template>({
    blank: { text: "", delimiters: ["{", "}"], variables: [], examples: [] },
    Fields: TemplateFields,
    gist: ({ text }) => text,
  }),
  personas: view<Persona>({ blank: { system: "" }, Fields: PersonaFields, gist: ({ system }) => system }),
};

export type KindName = keyof typeof kinds;
