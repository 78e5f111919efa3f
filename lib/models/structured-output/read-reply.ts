import type { Rejection, Repair, Violation } from "@/lib/base/domain/extraction";
import { isObject, listViolations, TIMED_OUT } from "@/lib/models/json-schema/json-schema";
import { withTimeLimit } from "@/lib/models/json-schema/time-limit";
import { Conformer, LAST_DEPTH } from "./conform";
import { findJson } from "./find-json";
import { allows, pathTo } from "./shape";
import type { Target } from "./target";

/** Data that fits the schema, with the repairs that were made and the list items that were dropped to get there. */
export interface Answer {
  data: unknown;
  repairs: Repair[];
  rejected: Rejection[];
}

export type Reading = Answer | { errors: Violation[] };

/** A model's raw reply to one attempt. */
export interface Reply {
  text: string;
  finishReason: string;
}

const refusal = (keyword: string, message: string): Reading => ({ errors: [{ path: "", keyword, message }] });

function inexactNumbers(value: unknown, path: string): Violation[] {
  if (Number.isNaN(value))
    return [{ path, keyword: "precision", message: "is a number with too many digits to be held exactly" }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([step, inner]) => inexactNumbers(inner, pathTo(path, step)));
}

function check({ validate }: Target, value: unknown, mayBeInexact: boolean): Violation[] {
  const inexact = mayBeInexact ? inexactNumbers(value, "") : [];
  const paths = new Set(inexact.map(({ path }) => path));
  const errors = [...inexact, ...validate(value).filter(({ path }) => !paths.has(path))];
  // A rule that cannot be evaluated, as on a field of the wrong type, is reported only if there is no other error.
  const plain = errors.filter(({ keyword, message }) => keyword !== "rule" || message.startsWith("breaks"));
  return plain.length > 0 ? plain : errors;
}

const indexIn = (path: string): number => Number(path.split("/", 2)[1]);

/** A list without its invalid items, if at least half are left and they make a valid list. */
function withoutInvalid(target: Target, list: unknown[], repairs: Repair[], errors: Violation[]): Answer | undefined {
  const faults = Map.groupBy(
    errors.filter(({ path }) => path),
    ({ path }) => indexIn(path),
  );
  if (faults.size === 0 || faults.size * 2 > list.length) return undefined;
  const places = new Map([...list.keys()].filter((index) => !faults.has(index)).map((index, place) => [index, place]));
  const data = list.filter((_, index) => places.has(index));
  if (target.validate(data).length > 0) return undefined;
  const inItem = (path: string): string => path.replace(/^\/\d+/, "");
  return {
    data,
    repairs: repairs.flatMap((repair) => {
      if (!repair.path) return repair;
      const place = places.get(indexIn(repair.path));
      return place === undefined ? [] : { ...repair, path: `/${place}${inItem(repair.path)}` };
    }),
    rejected: [...faults]
      .map(([index, found]) => ({
        index,
        reason: listViolations(found.map((error) => ({ ...error, path: inItem(error.path) }))),
        item: list[index],
      }))
      .sort((first, second) => first.index - second.index),
  };
}

function read(target: Target, text: string, wrapper: string | undefined): Reading {
  const { root } = target.bundle;
  const shape = target.shapeOf(root);
  const conformer = new Conformer(target.shapeOf);
  const resembles = (value: unknown): boolean => conformer.resembles(value, root);
  let found = findJson(text, resembles);
  if ("value" in found && typeof found.value === "string" && !allows(shape, "string") && /[{[]/.test(found.value))
    found = findJson(found.value, resembles);
  if ("problem" in found) return refusal("syntax", found.problem);

  const isWrapped = wrapper && isObject(found.value) && Object.keys(found.value).join() === wrapper;
  const given = isWrapped ? (found.value as Record<string, unknown>)[wrapper] : found.value;
  if (check(target, given, found.inexact).length === 0) {
    // A schema that requires and forbids nothing would also accept an apology, or an echo of the schema.
    const isOffTopic =
      isObject(given) && Object.keys(given).length > 0 && !conformer.resembles(given, root, LAST_DEPTH);
    return isOffTopic
      ? refusal("fields", "The reply has none of the schema's fields at its top")
      : { data: given, repairs: [], rejected: [] };
  }

  const data = conformer.answer(given, root);
  const { repairs } = conformer;
  const errors = check(target, data, true);
  if (errors.length === 0) return { data, repairs, rejected: [] };
  const mayDropItems = Array.isArray(data) && shape.tuple.length === 0;
  if (!mayDropItems) return { errors };
  return withoutInvalid(target, data, repairs, errors) ?? { errors };
}

/** The data of a reply, or why there is none. `wrapper` is the name under which the model was told to put it. */
export function readReply(target: Target, { text, finishReason }: Reply, wrapper?: string): Reading {
  if (finishReason === "length") return refusal("length", "The reply was cut off by the token limit");
  if (finishReason === "content_filter") return refusal("filtered", "A content filter ended the reply");
  return withTimeLimit(() => read(target, text, wrapper)) ?? { errors: [TIMED_OUT] };
}
