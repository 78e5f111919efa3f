import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Example } from "@/lib/base/message/part";
import { formatCount } from "@/lib/base/text/format-count";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import { parseTemplate, type Values } from "./syntax";
import type { Template, Variable } from "./template";

/** A saved template, or an unsaved text to be treated as one. */
export type Renderable = Pick<Template, "name" | "text"> & Partial<Template> & { id?: string };

/** The result of filling in a template. `requireWhole` checks that nothing is missing. */
export interface Rendering {
  /** The filled-in text. A missing variable is left as its placeholder. */
  text: string;
  /** The examples of the included templates, then those of the template itself. */
  examples: Example[];
  /** The variables of the template and of its includes, in order of first use. */
  variables: Variable[];
  /** Required variables that have no value. */
  missing: string[];
  /** Included templates that do not exist. */
  unknown: string[];
}

const MAX_DEPTH = 10;
const MAX_INCLUDED = 100;

function isSameTemplate(first: Renderable, second: Renderable): boolean {
  const hasSameId = Boolean(first.id) && first.id === second.id;
  return hasSameId || first.name === second.name;
}

export function valueText({ name, type, choices = [] }: Variable, value: Values[string]): string {
  const text = String(value);
  const expected = {
    text: undefined,
    number: /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text.slice(0, 100)) ? undefined : "a number",
    boolean: /^(true|false)$/.test(text) ? undefined : "true or false",
    choice: choices.includes(text) ? undefined : `one of ${choices.join(", ")}`,
  }[type];
  if (expected)
    throw new ParlorError(
      "INVALID_PARAMETER",
      `The variable "${name}" must be ${expected}, not "${text.slice(0, 50)}".`,
    );
  return type === "number" ? text.trim() : text;
}

/** Fills in a template. Values are inserted literally: placeholders inside a value are not expanded. */
export async function renderTemplate(
  root: Renderable,
  values: Values,
  find: (name: string) => Promise<Renderable | undefined>,
): Promise<Rendering> {
  const variables = new Map<string, Variable>();
  const missing = new Set<string>();
  const unknown = new Set<string>();
  const rendered = new Map<string, string>();
  const examples: Example[] = [];

  function fill(name: string, path: Renderable[]): string {
    const declared = path.flatMap(({ variables = [] }) => variables).find((variable) => variable.name === name);
    const variable = variables.get(name) ?? declared ?? { name, type: "text", required: true };
    variables.set(name, variable);
    const isBlank = values[name] === "" && variable.type !== "text";
    const isGiven = Object.hasOwn(values, name) && !isBlank;
    const given = isGiven ? values[name] : variable.default;
    if (given !== undefined) return valueText(variable, given);
    if (!variable.required) return "";
    missing.add(name);
    return (path.at(-1)?.delimiters ?? ["{", "}"]).join(name);
  }

  async function include(name: string, path: Renderable[]): Promise<string> {
    const key = name.toLowerCase();
    if (rendered.has(key)) return rendered.get(key) as string;
    if (path.length > MAX_DEPTH || rendered.size >= MAX_INCLUDED)
      throw new ParlorError(
        "INVALID_PARAMETER",
        `A template can include at most ${MAX_INCLUDED} others, ${MAX_DEPTH} levels deep.`,
      );
    const template = key === root.name.toLowerCase() ? root : await find(name);
    const isCycle = template && path.some((outer) => isSameTemplate(outer, template));
    if (isCycle)
      throw new ParlorError(
        "INVALID_PARAMETER",
        `Templates cannot include each other in a circle: ${[...path, template].map(({ name }) => name).join(" → ")}.`,
        { cause: "cycle" },
      );
    if (!template) unknown.add(name);
    const text = template ? await expand([...path, template]) : "";
    rendered.set(key, text);
    return text;
  }

  async function expand(path: Renderable[]): Promise<string> {
    const template = path.at(-1) as Renderable;
    let text = "";
    for (const piece of parseTemplate(template.text, template.delimiters)) {
      if (typeof piece === "string") text += piece;
      else text += "variable" in piece ? fill(piece.variable, path) : await include(piece.include, path);
      if (text.length > MAX_MESSAGE_LENGTH)
        throw new ParlorError(
          "INVALID_PARAMETER",
          `Filled in, the template is over the limit of ${formatCount(MAX_MESSAGE_LENGTH)} characters.`,
        );
    }
    examples.push(...(template.examples ?? []));
    return text;
  }

  const text = await expand([root]);
  return { text, examples, variables: [...variables.values()], missing: [...missing], unknown: [...unknown] };
}

/** Throws if the rendering has a missing variable or an unknown include. */
export function requireWhole(rendering: Rendering): Rendering {
  const { missing, unknown } = rendering;
  const listed = (names: string[]): string => names.map((name) => `"${name}"`).join(", ");
  if (unknown.length > 0)
    throw new ParlorError("INVALID_PARAMETER", `The template includes ${listed(unknown)}, which does not exist.`);
  if (missing.length > 0)
    throw new ParlorError("MISSING_REQUIRED_FIELD", `variables: Give a value for ${listed(missing)}.`, { missing });
  return rendering;
}
