import { createContext, Script } from "node:vm";
import { Ajv, type ErrorObject, type Options, type ValidateFunction } from "ajv";
import { Ajv2019 } from "ajv/dist/2019";
import { Ajv2020 } from "ajv/dist/2020";
import AjvDraft4 from "ajv-draft-04";
import addFormats from "ajv-formats";
import { ParlorError } from "@/lib/errors/parlor-error";
import { nestsTooDeep } from "@/lib/text/nesting";
import { type JsonSchema, MAX_SCHEMA_LENGTH } from "./json-schema";

/** One way in which a value breaks its schema. `path` is a JSON Pointer. */
export interface Violation {
  path: string;
  keyword: string;
  message: string;
}

export type Validator = (value: unknown) => Violation[];

const CHECK_MS = 500;
const CACHED = 200;

/** Unicode mode refuses escapes such as `\-` that other languages' schemas are full of. */
function regExp(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return new RegExp(pattern);
  }
}
regExp.code = "regExp";

const options: Options = {
  strict: false,
  allErrors: true,
  logger: false,
  ownProperties: true,
  multipleOfPrecision: 9,
  inlineRefs: false,
  code: { regExp, optimize: false },
};

const drafts = { 4: AjvDraft4, 7: Ajv, 2019: Ajv2019, 2020: Ajv2020 };
type Draft = keyof typeof drafts;

/** The drafts to try, in order: many schemas name none, or one that they do not follow. */
function draftsOf({ $schema }: JsonSchema, json: string): Draft[] {
  const named = String($schema);
  if (/draft-0[34]|iglucentral/.test(named)) return [4, 7, 2020];
  if (named.includes("2019-09")) return [2019, 4];
  if (named.includes("2020-12")) return [2020, 2019, 4];
  return /draft-0[67]/.test(named) && !json.includes('"prefixItems"') ? [7, 4] : [2020, 2019, 4];
}

// Checking a schema compiles its draft's own schema, which takes longer than all the rest, so one checker is kept.
const checkers = new Map<Draft, Ajv>();

function compileAs(draft: Draft, schema: JsonSchema): ValidateFunction {
  const checker = checkers.get(draft) ?? new drafts[draft]({ ...options, allErrors: false, validateFormats: false });
  checkers.set(draft, checker);
  if (!checker.validateSchema(schema)) {
    const [{ path, message }] = (checker.errors ?? []).map(toViolation) as [Violation];
    throw new Error(`${path} ${message}`.trim());
  }
  const ajv = new drafts[draft]({ ...options, validateSchema: false });
  addFormats(ajv);
  if (draft !== 4) ajv.removeKeyword("id");
  return ajv.compile(schema);
}

function toViolation({ instancePath, keyword, message = "is not valid", params }: ErrorObject): Violation {
  const { allowedValues, allowedValue, additionalProperty, unevaluatedProperty } = params as Record<string, unknown>;
  const detail = allowedValues ?? allowedValue ?? additionalProperty ?? unevaluatedProperty;
  return {
    path: instancePath,
    keyword,
    message: detail === undefined ? message : `${message}: ${JSON.stringify(detail).slice(0, 500)}`,
  };
}

const context = createContext({ work: undefined });
const callWork = new Script("work()");

/** Only a script's time-out can end a pattern that backtracks for ever. */
function guarded(validate: ValidateFunction): Validator {
  return (value) => {
    context.work = () => validate(value);
    try {
      if (callWork.runInContext(context, { timeout: CHECK_MS })) return [];
      return (validate.errors ?? []).map(toViolation);
    } catch {
      const message = "could not be checked: a pattern or a loop of references in the schema takes too long on it";
      return [{ path: "", keyword: "timeout", message }];
    } finally {
      context.work = undefined;
    }
  };
}

const cache = new Map<string, Validator>();

/** Takes drafts 4 to 2020-12. Refuses a schema that is invalid, too large, or refers to anything outside itself. */
export function compileSchema(schema: JsonSchema, subject: string): Validator {
  const refusal = (reason: string): ParlorError => new ParlorError("INVALID_PARAMETER", `${subject} ${reason}.`);
  if (nestsTooDeep(schema)) throw refusal("nests deeper than 100 levels");
  const json = JSON.stringify(schema);
  const known = cache.get(json);
  if (known) return known;
  if (json.length > MAX_SCHEMA_LENGTH) throw refusal(`is over ${MAX_SCHEMA_LENGTH.toLocaleString("en")} characters`);

  // With Ajv's own $async, every value would seem to pass.
  const { $schema: _named, $async: _async, ...bare } = schema;
  const failures: (Error & { missingRef?: string })[] = [];
  for (const draft of draftsOf(schema, json)) {
    try {
      const validator = guarded(compileAs(draft, bare));
      if (cache.size >= CACHED) cache.delete(cache.keys().next().value as string);
      cache.set(json, validator);
      return validator;
    } catch (error) {
      failures.push(error as Error);
    }
  }
  const missing = failures.find(({ missingRef }) => missingRef)?.missingRef;
  throw refusal(
    missing
      ? `refers to ${missing.slice(0, 300)}, which is not in it. Copy that part into the schema`
      : `is not valid JSON Schema: ${failures[0]?.message.slice(0, 300)}`,
  );
}
