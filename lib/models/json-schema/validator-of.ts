import type { Validator } from "./compile-schema";
import type { JsonSchema } from "./json-schema";

/** `subject` begins the message of a refusal. Ajv is loaded only by an installation that comes to need it. */
export async function validatorOf(schema: JsonSchema, subject = "The schema"): Promise<Validator> {
  return (await import("./compile-schema")).compileSchema(schema, subject);
}
