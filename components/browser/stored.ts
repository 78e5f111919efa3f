/** Local storage can be switched off or full. What it then cannot keep lasts as long as the page. */
const unsaved = new Map<string, string>();

export function readStored(key: string): string {
  try {
    return unsaved.get(key) ?? localStorage.getItem(`parlor:${key}`) ?? "";
  } catch {
    return "";
  }
}

export function writeStored(key: string, value: string): void {
  try {
    if (value) localStorage.setItem(`parlor:${key}`, value);
    else localStorage.removeItem(`parlor:${key}`);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
}
