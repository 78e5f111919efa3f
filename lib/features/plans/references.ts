import { ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";
import { VARIABLE_NAME } from "@/lib/conversations/templates/syntax";
import type { Plan, PlanStep } from "./plan";

const BRACED = /\{([^{}\n]{1,300})\}/g;
const LOOKS_LIKE_REFERENCE = new RegExp(`^${VARIABLE_NAME}(-[\\p{L}\\p{N}_]+)*(\\.[\\p{L}\\p{N}_]+)*$|^> `, "u");

interface Reference {
  name: string;
  path: string[];
}

const namesIn = ({ parameters, steps }: Plan): string[] => [...parameters, ...steps].map(({ name }) => name);
const normalizeName = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** Parses the text between two braces as a reference. Returns undefined for ordinary text in braces, such as JSON. */
function read(braced: string, plan: Plan, knownNames?: Set<string>): Reference | undefined {
  const inner = braced.trim();
  const names = namesIn(plan);
  const name = names.includes(inner) ? inner : names.find((each) => inner.startsWith(`${each}.`));
  if (name) return { name, path: inner.slice(name.length).split(".").slice(1) };
  const isReference = LOOKS_LIKE_REFERENCE.test(braced) || knownNames?.has(normalizeName(inner.split(".")[0] ?? ""));
  return isReference ? { name: inner, path: [] } : undefined;
}

const referencesOf = ({ prompt }: PlanStep, plan: Plan, knownNames?: Set<string>): Reference[] =>
  [...prompt.matchAll(BRACED)].flatMap(([, inner = ""]) => read(inner, plan, knownNames) ?? []);

/**
 * Describes the first duplicate name or invalid reference in a plan, if any. Several words in braces count as a
 * reference only if they match a name of this plan or of its previous version, `before`, apart from case, spaces, "_"
 * and "-".
 */
export function referenceProblem(plan: Plan, before = plan): string | undefined {
  const { parameters, steps } = plan;
  const names = namesIn(plan);
  const knownNames = new Set([...names, ...namesIn(before)].map(normalizeName));
  const duplicate = names.find((name, index) => names.indexOf(name) !== index);
  if (duplicate) return `"${duplicate}" names two things. Give each parameter and step a name of its own.`;
  for (const [index, step] of steps.entries()) {
    for (const { name, path } of referencesOf(step, plan, knownNames)) {
      const at = steps.findIndex((other) => other.name === name);
      const reads = `The step "${step.name}" reads {${name}}`;
      if (!names.includes(name))
        return `${reads}, which is neither an input nor an earlier step. It can read: ${names.slice(0, parameters.length + index).join(", ") || "nothing"}.`;
      if (at >= index) return `${reads}, which is ${at === index ? "itself" : "a later step"}. Move or rename it.`;
      if (path.length > 0 && !steps[at]?.schema) return `${reads} by field, which needs a step with an output schema.`;
      const fields = Object.keys((steps[at]?.schema as { properties?: object } | undefined)?.properties ?? {});
      if (path[0] && fields.length > 0 && !fields.includes(path[0]))
        return `${reads} by the field "${path[0]}", and it has: ${fields.join(", ")}.`;
    }
  }
}

/** The steps that must have finished before this one begins. */
export function awaitedBy(step: PlanStep, plan: Plan): string[] {
  const earlier = plan.steps.slice(0, plan.steps.indexOf(step));
  const groupStart = step.parallel ? earlier.findLastIndex(({ parallel }) => !parallel) + 1 : earlier.length;
  const named = referencesOf(step, plan).map(({ name }) => name);
  return earlier.flatMap(({ name }, index) => (index < groupStart || named.includes(name) ? name : []));
}

function asText(value: unknown): string {
  if (typeof value === "string") return value;
  return value === null ? "" : JSON.stringify(value);
}

/** Fills in a step's references in one pass, so braces inside a value are not expanded. A missing field becomes "". */
export function fillPrompt(
  { name: stepName, prompt }: PlanStep,
  plan: Plan,
  values: Map<string, string>,
  maxLength: number,
): string {
  let length = prompt.length;
  return prompt.replace(BRACED, (whole, inner: string) => {
    const { name = "", path = [] } = read(inner, plan) ?? {};
    let value: unknown = values.get(name) ?? whole;
    if (path.length > 0) value = JSON.parse(value as string);
    for (const field of path)
      value = Object.hasOwn(Object(value), field) ? (value as Record<string, unknown>)[field] : null;
    const text = asText(value);
    length += text.length - whole.length;
    if (length > maxLength)
      throw new ParlorError(
        "TOKEN_LIMIT_EXCEEDED",
        `Filled in, the prompt of "${stepName}" is over ${formatCount(maxLength)} characters.`,
      );
    return text;
  });
}
