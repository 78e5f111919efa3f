import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";

type Json = ReturnType<typeof JSON.parse>;

export const document: Json = JSON.parse(readFileSync("docs/openapi.json", "utf8"));

let ajv: Ajv2020 | undefined;

/** What is wrong with a value, by the schema at a place in the document. */
export function problemAt(place: string[], value: unknown): string | undefined {
  ajv ??= new Ajv2020({
    strict: false,
    validateSchema: false,
    formats: { "date-time": /^\d{4}-.*T.*(Z|:\d\d)$/, date: /^\d{4}-\d\d-\d\d$/, uri: true, int64: true },
  }).addSchema(document, "api");
  const pointer = [...place, "schema"].map((step) => encodeURIComponent(step.replaceAll("/", "~1"))).join("/");
  const validate = ajv.getSchema(`api#/${pointer}`);
  if (!validate) return "the document has no schema for it";
  return validate(value) ? undefined : ajv.errorsText(validate.errors).slice(0, 600);
}

// A path with no parameter comes before one that would match it too.
const templates = Object.keys(document.paths)
  .sort((first, second) => first.split("{").length - second.split("{").length)
  .map((template) => ({ template, pattern: new RegExp(`^${template.replace(/\{\w+\}/g, "[^/]+")}$`) }));

/** How an answer, or an event of a run, departs from the document. */
export function breachOf(method: string, { url, status, headers }: Response, value: unknown): string | undefined {
  const { pathname } = new URL(url);
  const verb = method.toLowerCase();
  const path = templates.find(
    ({ template, pattern }) => pattern.test(pathname) && document.paths[template][verb],
  )?.template;
  const mediaType = headers.get("content-type")?.split(";")[0] ?? "";
  const isExempt =
    status >= 400 || /^\/api\/(page|auth)|openapi\.json$/.test(pathname) || mediaType === "text/event-stream";
  if (!path) return isExempt ? undefined : `${method} ${pathname} is not in the document`;
  const { responses } = document.paths[path][verb];
  const code = [String(status), `${String(status)[0]}XX`].find((each) => responses[each]);
  if (!code) return `${method} ${path} answered ${status}, which is not in the document`;
  const { content } = responses[code];
  const problem =
    content && !content["*/*"] && problemAt(["paths", path, verb, "responses", code, "content", mediaType], value);
  return problem && `${method} ${path} answered ${status} as ${mediaType}, and ${problem}`;
}
