/** `localStorage` is shared by all tabs; `sessionStorage` is one tab's own, and survives its reloads. */
type Area = "localStorage" | "sessionStorage";

/** Storage can be switched off or full. What it then cannot keep lasts as long as the page. */
const unsaved = new Map<string, string>();

export function readStored(key: string, area: Area = "localStorage"): string {
  try {
    return unsaved.get(area + key) ?? window[area].getItem(`parlor:${key}`) ?? "";
  } catch {
    return "";
  }
}

export function writeStored(key: string, value: string, area: Area = "localStorage"): void {
  try {
    if (value) window[area].setItem(`parlor:${key}`, value);
    else window[area].removeItem(`parlor:${key}`);
    unsaved.delete(area + key);
  } catch {
    unsaved.set(area + key, value);
  }
}
