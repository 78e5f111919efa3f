import { useTranslations } from "next-intl";

interface Described {
  name: string;
  description: string;
  source?: string;
}

/** Returns a function that says what a tool does. A built-in tool's own description is written for the model. */
export function useToolHint(): (tool: Described) => string {
  const translate = useTranslations("tools.hints");
  return ({ name, description, source = "built-in" }) =>
    source === "built-in" && translate.has(name as "calculator") ? translate(name as "calculator") : description;
}
