import { readStored, writeStored } from "@/components/kit/browser/stored";

const YEAR_SECONDS = 365 * 86_400;

/** The last picked model is kept in localStorage. This cookie mirrors it, so that the server can render the picker. */
export const modelCookieOf = (userId: string): string => `parlor-model-${userId}`;

export const readPickedModel = (userId: string): string => readStored(`model:${userId}`);

export function writePickedModel(userId: string, model: string): void {
  writeStored(`model:${userId}`, model);
  document.cookie = `${modelCookieOf(userId)}=${encodeURIComponent(model)}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
}
