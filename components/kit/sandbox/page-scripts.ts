import { type Node, type Options, parse } from "acorn";
import { full } from "acorn-walk";
import { transform, type Transform } from "sucrase";

export type Library = "react" | "lucide-react" | "recharts" | "controls" | "tailwind";

const LENIENT: Options = {
  ecmaVersion: "latest",
  allowReturnOutsideFunction: true,
  allowAwaitOutsideFunction: true,
  allowImportExportEverywhere: true,
};
const LOOP = /^(While|DoWhile|For|ForIn|ForOf)Statement$/;
const IMPORT = /^[ \t]*import\s[^"';]{0,3000}?["']([^"'\n]+)["']|^[ \t]*import["']([^"'\n]+)["']/gm;
/** A package by its name, or at any of the usual addresses, with or without a version. */
const PACKAGE =
  /^(?:(?:https?:)?\/\/[^/]+\/(?:npm\/|ajax\/libs\/)?)?(react-dom|react|lucide-react|recharts)(?=$|[@/?])/;
const COMPONENT_NAME = /^(?:export\s+)?(?:function|class|const|let)\s+([A-Z]\w*[a-z]\w*)/gm;

/** Makes each loop call the page's guard. Code that does not parse is left for the browser to report. */
export function withLoopGuards(code: string): string {
  const insertions: [place: number, text: string][] = [];
  try {
    full(parse(code, LENIENT), (node) => {
      if (!LOOP.test(node.type)) return;
      const { start, end } = (node as Node & { body: Node }).body;
      insertions.push([start, "{__parlor.loop();"], [end, "}"]);
    });
  } catch {
    return code;
  }
  insertions.sort(([first], [second]) => first - second);
  const pieces = insertions.map(([place, text], index) => code.slice(insertions[index - 1]?.[0] ?? 0, place) + text);
  return pieces.join("") + code.slice(insertions.at(-1)?.[0] ?? 0);
}

/** The name by which the frame knows a module, if Parlor has a copy of it. */
export function localModule(specifier: string): string | undefined {
  if (/(^|\/)components\/ui(\/|$)/.test(specifier)) return "controls";
  return PACKAGE.exec(specifier)?.[1];
}

export function librariesFor(specifiers: string[]): Library[] {
  const modules = specifiers.flatMap((specifier) => localModule(specifier) ?? []);
  const others = (["lucide-react", "recharts", "controls"] as const).filter((name) => modules.includes(name));
  return modules.length > 0 ? ["react", ...others] : [];
}

export const importsOf = (code: string): string[] =>
  Array.from(code.matchAll(IMPORT), (found) => found[1] ?? found[2] ?? "");

function compile(code: string, transforms: Transform[]): string {
  const options = { jsxRuntime: "classic", production: true, disableESTransforms: true } as const;
  return withLoopGuards(transform(code, { ...options, transforms: ["jsx", "typescript", ...transforms] }).code);
}

function importing(specifier: string): string {
  const local = localModule(specifier);
  if (local) return `__parlor.require(${JSON.stringify(local)})`;
  if (specifier.endsWith(".css")) return "{}";
  const name = JSON.stringify(specifier);
  return /^https?:/.test(specifier) ? `{ __esModule: true, ...(await import(${name})) }` : `__parlor.require(${name})`;
}

/** An expression that runs a module, and gives a promise of its exports. */
function moduleExpression(code: string, ending = ""): string {
  const imported = importsOf(code).map((specifier) => `${JSON.stringify(specifier)}: ${importing(specifier)}`);
  const body = `async (require, exports) => {${compile(code, ["imports"])}\n;${ending};return exports}`;
  return `(async () => { const all = {${imported.join()}}; return (${body})((name) => all[name] ?? __parlor.require(name), {}) })()`;
}

/** A script with JSX or imports, as one that a browser runs as it is. Throws if it does not parse. */
export const plainScript = (code: string): string =>
  importsOf(code).length > 0 || /^\s*export\s/m.test(code) ? moduleExpression(code) : compile(code, []);

/** A script that shows a component in the element #root. Throws if the component does not parse. */
export function componentScript(code: string): string {
  if (/\bcreateRoot\(|\bReactDOM\.render\(/.test(code)) return moduleExpression(code);
  const names = Array.from(code.matchAll(COMPONENT_NAME), ([, name]) => name);
  const main = names.includes("App") ? "App" : names.at(-1);
  const ending = main ? `exports.default ??= exports.${main} ?? ${main}` : "";
  const show = 'ReactDOM.createRoot(document.getElementById("root")).render(React.createElement(exports.default))';
  return `${moduleExpression(code, ending)}.then((exports) => ${show})`;
}
