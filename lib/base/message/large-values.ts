import type { Part, ToolResultPart } from "./part";

/** A value whose JSON is longer than this is stored apart. */
export const MAX_INLINE_LENGTH = 32_768;

/**
 * Passes each value that may be stored apart through `map`. Returns the same part if none has changed. A result that the
 * model is sent whole is not among them, because every later turn needs it, and the window has bounded it.
 */
export async function mapToolValues<Given extends Part>(
  part: Given,
  map: <Value>(value: Value) => Promise<Value | string>,
): Promise<Given> {
  if (part.type !== "tool_result") return part;
  const isSentWhole = part.forModel === undefined && !part.foreign;
  const result = isSentWhole ? part.result : await map(part.result);
  const images: ToolResultPart["images"] = [];
  for (const image of part.images ?? []) images.push({ ...image, data: await map(image.data) });
  const isSame = result === part.result && images.every(({ data }, index) => data === part.images?.[index]?.data);
  return isSame ? part : { ...part, result, ...(part.images && { images }) };
}

export function replaceLargeValues<Given extends Part>(
  part: Given,
  replace: (json: string) => Promise<string>,
): Promise<Given> {
  return mapToolValues(part, async (value) => {
    const json = JSON.stringify(value) ?? "";
    return json.length > MAX_INLINE_LENGTH ? replace(json) : value;
  });
}
