import "@tailwindcss/browser";

// Most pages are written for Tailwind 3, so this restores its defaults, and reads its configuration.
// Its utilities were in no layer, and so won over a page's own reset.
const VERSION_3 = `@import "tailwindcss/theme.css" layer(theme);
@import "tailwindcss/preflight.css" layer(base);
@import "tailwindcss/utilities.css";
@layer base {
  *, ::before, ::after { border-color: var(--color-gray-200) }
  button:not(:disabled) { cursor: pointer }
}`;
const PREFIXES = {
  colors: "color",
  fontFamily: "font",
  borderRadius: "radius",
  boxShadow: "shadow",
  spacing: "spacing",
};

interface Config {
  darkMode?: unknown;
  theme?: Record<string, unknown> & { extend?: Record<string, unknown> };
}

function variablesOf(name: string, value: unknown): string[] {
  if (value === undefined) return [];
  if (typeof value !== "object" || value === null || Array.isArray(value)) return [`--${name}: ${String(value)};`];
  return Object.entries(value).flatMap(([key, inner]) =>
    variablesOf(key === "DEFAULT" ? name : `${name}-${key}`, inner),
  );
}

addEventListener("DOMContentLoaded", () => {
  const { darkMode, theme = {} }: Config = Reflect.get(window, "tailwind")?.config ?? {};
  const variables = Object.entries(PREFIXES).flatMap(([key, prefix]) => [
    ...variablesOf(prefix, theme[key]),
    ...variablesOf(prefix, theme.extend?.[key]),
  ]);
  const dark = darkMode && darkMode !== "media" ? "@custom-variant dark (&:where(.dark, .dark *));" : "";
  const style = document.createElement("style");
  style.setAttribute("type", "text/tailwindcss");
  style.textContent = `${VERSION_3} ${dark} @theme { ${variables.join(" ")} }`;
  document.head.append(style);
});
