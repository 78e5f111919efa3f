export const languages = { en: "English", "zh-CN": "简体中文" };
export type Language = keyof typeof languages;

export const LANGUAGE_COOKIE = "parlor-language";

/** The user's choice, else the first of the browser's languages that the page has, else English. */
export function pickLanguage(chosen: string | undefined, acceptLanguage: string): Language {
  const accepted = acceptLanguage
    .split(",")
    .map((entry) => ({ tag: entry.trim().toLowerCase(), weight: Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((first, second) => second.weight - first.weight);
  const first = [chosen?.toLowerCase(), ...accepted.map(({ tag }) => tag)].find((tag) => /^(en|zh)\b/.test(tag ?? ""));
  return first?.startsWith("zh") ? "zh-CN" : "en";
}

export function applyLanguage(language: string): void {
  document.cookie = `${LANGUAGE_COOKIE}=${language}; path=/; max-age=${language ? 34_560_000 : 0}; samesite=lax`;
  location.reload();
}
