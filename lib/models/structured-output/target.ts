import { ParlorError } from "@/lib/base/errors/parlor-error";
import { compileSchema, type Validator } from "@/lib/models/json-schema/compile-schema";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import { type Bundle, bundle } from "@/lib/models/json-schema/references";
import { withTimeLimit } from "@/lib/models/json-schema/time-limit";
import { keywordProblem, rulesKeyword } from "./keywords";
import { type ShapeOf, shapesOf } from "./shape";

/** A schema that is ready to extract with. */
export interface Target {
  /** As the caller gave it. */
  schema: JsonSchema;
  bundle: Bundle;
  shapeOf: ShapeOf;
  /** Checks a value against the schema, including its `x-rules`. */
  validate: Validator;
}

const targets = new WeakMap<Validator, Target>();

/** Refuses a schema that cannot work. `subject` begins the message. */
export function targetOf(schema: JsonSchema, subject = "The schema"): Target {
  const plain = compileSchema(schema, subject);
  const known = targets.get(plain);
  if (known) return known;
  const source = bundle(schema);
  const shapeOf = shapesOf(source);
  const problem = keywordProblem(source, shapeOf);
  if (problem) throw new ParlorError("INVALID_PARAMETER", `${subject} cannot be used: ${problem}.`);
  if (!withTimeLimit(() => shapeOf(source.root)))
    throw new ParlorError("INVALID_PARAMETER", `${subject} cannot be used: its references run too deep.`);
  const hasRules = JSON.stringify(schema).includes('"x-rules"');
  const validate = hasRules ? compileSchema(schema, subject, rulesKeyword) : plain;
  const target = { schema, bundle: source, shapeOf, validate };
  targets.set(plain, target);
  return target;
}
