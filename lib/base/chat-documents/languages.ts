import { drawingKindOf } from "@/lib/base/drawings/drawing";

export const MAX_DOCUMENT_LENGTH = 500_000;
export const MAX_NAME_LENGTH = 120;
/** A shorter block is a snippet, unless it has a name or a preview. */
const MIN_LINES = 8;

/** Each language's extension, and then its other names. */
const LANGUAGES: Record<string, [string, ...string[]]> = {
  html: ["html", "htm"],
  javascript: ["js", "mjs", "cjs", "node"],
  typescript: ["ts"],
  jsx: ["jsx", "react"],
  markdown: ["md"],
  python: ["py", "python3"],
  mermaid: ["mmd"],
  "vega-lite": ["vl.json", "vegalite"],
  text: ["txt", "plaintext", ""],
  bash: ["sh", "shell"],
  yaml: ["yml"],
  ruby: ["rb"],
  rust: ["rs"],
  kotlin: ["kt"],
  csharp: ["cs", "c#"],
  cpp: ["cpp", "c++"],
};

export function usualName(language: string): string {
  return Object.entries(LANGUAGES).find(([, names]) => names.includes(language))?.[0] ?? language;
}

export const extensionOf = (language: string): string =>
  Object.hasOwn(LANGUAGES, language) ? (LANGUAGES[language]?.[0] ?? "txt") : language.replace(/\W/g, "") || "txt";

export function languageOfName(name: string, content: string): string {
  const [, extension] = /\.(vl\.json|[a-z]\w{0,9})$/.exec(name.toLowerCase()) ?? [];
  if (extension) return usualName(extension);
  if (/^\s*<(!doctype html|html)/i.test(content)) return "html";
  return isComponent("javascript", content) ? "jsx" : "markdown";
}

function isComponent(language: string, content: string): boolean {
  if (language === "jsx" || language === "tsx")
    return /\bexport default\b|\b(function|const|class) [A-Z]/.test(content);
  const isScript = language === "javascript" || language === "typescript";
  return isScript && /from ["']react["']|\bexport default\b/.test(content) && /<\/\w*>|<[A-Z]\w* ?\/>/.test(content);
}

export type PreviewKind = "page" | "component" | "text" | "drawing";

/** How a document is shown besides its source. `language` is a usual name. */
export function previewKindOf(language: string, content: string): PreviewKind | undefined {
  if (language === "html") return "page";
  if (language === "markdown") return "text";
  if (isComponent(language, content)) return "component";
  return drawingKindOf(language, content) && "drawing";
}

/** Whether a block without a name counts as a document. */
export function isWorthOpening(language: string, content: string): boolean {
  if (language === "diff") return false;
  const isLong = content.split("\n", MIN_LINES).length === MIN_LINES;
  return (isLong && language !== "text") || previewKindOf(language, content) !== undefined;
}

export function programLanguageOf(language: string, content: string): "javascript" | "python" | undefined {
  if (language === "python") return language;
  return language === "javascript" && !isComponent(language, content) ? language : undefined;
}
