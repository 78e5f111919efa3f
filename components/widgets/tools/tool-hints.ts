import { useTranslations } from "next-intl";
import { firstName } from "./tool-names";

interface Described {
  name: string;
  description: string;
  source?: string;
}

/** Returns a function that says what a tool does. A built-in tool's own description is written for the model. */
export function useToolHint(): (tool: Described) => string {
  const translate = useTranslations("tools.hints");
  return ({ name, description, source = "built-in" }) => {
    const key = firstName(name) as "calculator";
    return source === "built-in" && translate.has(key) ? translate(key) : description;
  };
}
