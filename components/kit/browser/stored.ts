/** `localStorage` is shared by all tabs; `sessionStorage` is one tab's own, and survives its reloads. */
type Area = "localStorage" | "sessionStorage";

/** Values that could not be written because storage is disabled or full. They last until the page unloads. */
const unsaved = new Map<string, string>();
let isForgotten = false;

/** The IndexedDB database of dictated recordings. */
export const RECORDINGS = "parlor-recordings";

export const isStoring = (): boolean => !isForgotten;

export function readStored(key: string, area: Area = "localStorage"): string {
  try {
    return unsaved.get(area + key) ?? window[area].getItem(`parlor:${key}`) ?? "";
  } catch {
    return "";
  }
}

export function writeStored(key: string, value: string, area: Area = "localStorage"): void {
  if (isForgotten) return;
  try {
    if (value) window[area].setItem(`parlor:${key}`, value);
    else window[area].removeItem(`parlor:${key}`);
    unsaved.delete(area + key);
  } catch {
    unsaved.set(area + key, value);
  }
}

/** Deletes all that is stored, and stores nothing more until the page unloads. */
export function forgetStored(): void {
  isForgotten = true;
  unsaved.clear();
  try {
    localStorage.clear();
    sessionStorage.clear();
    indexedDB.deleteDatabase(RECORDINGS);
  } catch {
    // Storage is disabled, and so holds nothing.
  }
}
