import type { KeywordDefinition, SchemaValidateFunction } from "ajv";
import { z } from "zod";
import { isObject, type JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema } from "@/lib/models/json-schema/map-schema";
import type { Bundle } from "@/lib/models/json-schema/references";
import { compileRule, type Rule } from "./rules";
import { isMap, type ShapeOf } from "./shape";

const words = z.array(z.string().trim().min(1).max(200)).max(100);

/** What Parlor adds to JSON Schema. */
const additions = z.object({
  "x-synonyms": words.optional(),
  "x-enum-synonyms": z.record(z.string(), words).optional(),
  "x-merge": z.enum(["join", "first", "last"]).optional(),
  "x-evidence": z.boolean().optional(),
  "x-rules": z
    .array(z.strictObject({ rule: z.string().min(1).max(2000), message: z.string().max(500).optional() }))
    .max(100)
    .optional(),
});

export const ADDED_KEYWORDS = Object.keys(additions.shape);

export const rulesKeyword: KeywordDefinition = {
  keyword: "x-rules",
  errors: true,
  post: true,
  compile(rules: Rule[], { properties }) {
    const checks = rules.map((rule) => compileRule(rule, Object.keys(isObject(properties) ? properties : {})).check);
    const validate: ((value: unknown) => boolean) & Pick<SchemaValidateFunction, "errors"> = (value) => {
      const messages = value === null ? [] : checks.flatMap((check) => check(value) ?? []);
      validate.errors = messages.map((message) => ({ keyword: "rule", message, params: {} }));
      return messages.length === 0;
    };
    return validate;
  },
};

/** What is wrong with a schema's use of Parlor's keywords. A rule with a misspelt field would never apply. */
export function keywordProblem({ root, definitions }: Bundle, shapeOf: ShapeOf): string | undefined {
  const nodes: JsonSchema[] = [];
  function collect(node: JsonSchema): JsonSchema {
    nodes.push(node);
    return node;
  }
  for (const schema of [root, ...definitions.values()]) mapSchema(schema, collect);
  const adding = nodes.filter((node) => ADDED_KEYWORDS.some((keyword) => keyword in node));
  for (const node of adding) {
    const [issue] = additions.safeParse(node).error?.issues ?? [];
    if (issue) return `${issue.path.join(".")} is wrong: ${issue.message}`;
  }
  const declared = new Set(nodes.flatMap(({ properties }) => Object.keys(isObject(properties) ? properties : {})));
  const hasMaps = nodes.some((node) => isObject(node.additionalProperties) || node.patternProperties);
  for (const node of adding) {
    const shape = shapeOf(node);
    const stray = Object.keys(node["x-enum-synonyms"] ?? {}).find((value) => !shape.strings?.includes(value));
    if (stray !== undefined) return `x-enum-synonyms names "${stray}", which is not in its enum`;
    for (const rule of (node["x-rules"] ?? []) as Rule[]) {
      try {
        const { own, inner } = compileRule(rule, Object.keys(isObject(node.properties) ? node.properties : {}));
        const fields = shape.properties.size > 0 ? shape.properties : declared;
        const unknown =
          own.find((name) => !fields.has(name) && !isMap(shape)) ??
          inner.find((name) => !declared.has(name) && !hasMaps);
        if (unknown) return `the rule "${rule.rule}" reads "${unknown}", which is not one of the fields`;
      } catch (error) {
        return (error as Error).message;
      }
    }
  }
}
