import { Ajv, type ErrorObject, type KeywordDefinition, type Options, type ValidateFunction } from "ajv";
import { Ajv2019 } from "ajv/dist/2019";
import { Ajv2020 } from "ajv/dist/2020";
import AjvDraft4 from "ajv-draft-04";
import addFormats from "ajv-formats";
import type { Violation } from "@/lib/base/domain/extraction";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { formatCount } from "@/lib/base/text/format-count";
import { nestsTooDeep } from "@/lib/base/text/nesting";
import { type JsonSchema, MAX_SCHEMA_LENGTH, regExpOf, TIMED_OUT } from "./json-schema";
import { withTimeLimit } from "./time-limit";

/** Returns no violations for a valid value, and `TIMED_OUT` if the check takes too long. */
export type Validator = (value: unknown) => Violation[];

const CACHED = 200;

const regExp = Object.assign((pattern: string) => regExpOf(pattern), { code: "regExp" });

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

// Validating a schema compiles the draft's meta-schema, which is the slowest step, so each draft's checker is cached.
const checkers = new Map<Draft, Ajv>();

function compileAs(draft: Draft, schema: JsonSchema, keyword?: KeywordDefinition): ValidateFunction {
  const checker = checkers.get(draft) ?? new drafts[draft]({ ...options, allErrors: false, validateFormats: false });
  checkers.set(draft, checker);
  if (!checker.validateSchema(schema)) {
    const [{ path, message }] = (checker.errors ?? []).map(toViolation) as [Violation];
    throw new Error(`${path} ${message}`.trim());
  }
  const ajv = new drafts[draft]({ ...options, validateSchema: false });
  addFormats(ajv);
  if (keyword) ajv.addKeyword(keyword);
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

function guarded(validate: ValidateFunction): Validator {
  return (value) =>
    withTimeLimit(() => (validate(value) ? [] : (validate.errors ?? []).map(toViolation))) ?? [TIMED_OUT];
}

const cache = new Map<string, Validator>();

/** Takes drafts 4 to 2020-12. Refuses a schema that is invalid, too large, or refers to anything outside itself. */
export function compileSchema(schema: JsonSchema, subject: string, keyword?: KeywordDefinition): Validator {
  const refusal = (reason: string): ParlorError => new ParlorError("INVALID_PARAMETER", `${subject} ${reason}.`);
  if (nestsTooDeep(schema)) throw refusal("nests deeper than 100 levels");
  const json = JSON.stringify(schema);
  const key = `${keyword?.keyword ?? ""}${json}`;
  const known = cache.get(key);
  if (known) return known;
  if (json.length > MAX_SCHEMA_LENGTH) throw refusal(`is over ${formatCount(MAX_SCHEMA_LENGTH)} characters`);

  // Drop `$async`, with which Ajv's validator returns a promise and every value would seem to pass.
  const { $schema: _named, $async: _async, ...bare } = schema;
  const failures: (Error & { missingRef?: string })[] = [];
  for (const draft of draftsOf(schema, json)) {
    try {
      const validator = guarded(compileAs(draft, bare, keyword));
      if (cache.size >= CACHED) cache.delete(cache.keys().next().value as string);
      cache.set(key, validator);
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
