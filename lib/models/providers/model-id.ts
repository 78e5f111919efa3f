export const DEMO_MODEL = "demo/scripted";

/** Splits `provider/model` at the first slash. */
export function splitModelId(id: string): { providerId: string; name: string } {
  const slash = id.indexOf("/");
  return { providerId: id.slice(0, Math.max(slash, 0)), name: id.slice(slash + 1) };
}
