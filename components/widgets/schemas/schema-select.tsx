import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { SelectField } from "@/components/kit/controls/inputs";
import type { Document } from "@/lib/content/library/documents";
import type { SavedSchema } from "@/lib/content/library/saved-schema";

export type Saved = Document<SavedSchema>;

export const useSavedSchemas = () => useApi("GET /v1/schemas");

export const findSaved = (schemas: Saved[] | undefined, reference: string | undefined): Saved | undefined =>
  schemas?.find(({ id, name }) => id === reference || name.toLowerCase() === reference?.toLowerCase());

/** Selects a saved schema. `value` is its id or name. `onChange` gets its id, or "" for no schema. */
export function SchemaSelect({
  schemas = [],
  value = "",
  none,
  ...rest
}: {
  schemas: Saved[] | undefined;
  label: string;
  hint?: string;
  /** The label of the choice for no schema. */
  none: string;
  value: string | undefined;
  onChange(id: string): void;
}): ReactNode {
  const chosen = findSaved(schemas, value);
  const choices = schemas.map(({ id, name }) => [id, name] as const);
  const missing = value && !chosen ? [[value, "…"] as const] : [];
  return <SelectField {...rest} value={chosen?.id ?? value} choices={[...missing, ...choices, ["", none]]} />;
}
