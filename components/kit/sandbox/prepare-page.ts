import { DomUtils, parseDocument } from "htmlparser2";
import { escapeHtml } from "@/lib/base/markdown/escape-html";
import { fetchScript } from "./frame";
import {
  componentScript,
  importsOf,
  librariesFor,
  type Library,
  localModule,
  plainScript,
  withLoopGuards,
} from "./page-scripts";

type Element = ReturnType<typeof DomUtils.findAll>[number];

const ORDER: Library[] = ["react", "lucide-react", "recharts", "controls", "tailwind"];
const TAILWIND = /^(https?:)?\/\/[^?#]*tailwind(css)?(?![a-z-])/i;
/** What a page loads only for the sake of its JSX or of React. */
const NEEDLESS = /^(https?:)?\/\/.*\/(@babel\/standalone|babel-standalone|prop-types)\b/;
const CLASSIC = /^((text|application)\/(java|ecma)script)?$/;
const COMPONENT_PAGE = '<meta name="viewport" content="width=device-width"><div id="root"></div>';

/** Such text would end a script element early, or keep it from ending. */
const inlined = (code: string): string => code.replace(/<(?=\/script|!--)/gi, "\\x3C");

const scriptOf = (code: string): string => `<script>${inlined(code)}</script>`;

/** Code that does not parse becomes a script that throws the reason, so that it is reported as any other error. */
function orFailing(compile: () => string): string {
  try {
    return compile();
  } catch (error) {
    return `throw new SyntaxError(${JSON.stringify((error as Error).message)})`;
  }
}

/** What becomes of a stretch of a page's source. */
interface Change {
  start: number;
  end: number;
  text: string;
  libraries?: Library[];
  /** Code to run when the page has been read. */
  deferred?: string;
  /** A stylesheet or script that the page names without an address. */
  file?: Element;
}

const removalOf = ({ startIndex, endIndex }: Element): Change => ({
  start: startIndex ?? 0,
  end: (endIndex ?? 0) + 1,
  text: "",
});

/** Takes out what Parlor has a copy of. */
function changeAddress(element: Element): Change | undefined {
  const { src, href, rel = "" } = element.attribs;
  const address = src ?? href ?? "";
  const isOwnFile = !/^([a-z]+:|\/\/)/i.test(address) && (src !== undefined || /stylesheet/i.test(rel));
  if (isOwnFile) return { ...removalOf(element), file: element };
  const libraries: Library[] = TAILWIND.test(address) ? ["tailwind"] : librariesFor([address]);
  // A policy does not keep a browser from connecting ahead.
  const isHint = /preconnect|dns-prefetch|prerender/i.test(rel);
  return libraries.length > 0 || isHint || NEEDLESS.test(address) ? { ...removalOf(element), libraries } : undefined;
}

function changeScript(script: Element): Change | undefined {
  const code = DomUtils.textContent(script);
  if (!code) return undefined;
  const type = (script.attribs.type ?? "").toLowerCase();
  const imports = importsOf(code);
  const isLocalModule = type === "module" && imports.length > 0 && imports.every(localModule);
  if (isLocalModule || /babel|jsx/.test(type))
    return {
      ...removalOf(script),
      libraries: ["react", ...librariesFor(imports)],
      deferred: orFailing(() => plainScript(code)),
    };
  if (type !== "module" && !CLASSIC.test(type)) return undefined;
  const start = script.firstChild?.startIndex ?? 0;
  return { start, end: start + code.length, text: withLoopGuards(code) };
}

/** Writes the opening tag anew if a handler such as `onclick` has a loop. */
function changeHandlers({ name, attribs, startIndex }: Element, source: string): Change | undefined {
  const given = Object.entries(attribs);
  const guarded = given.map(([key, value]) => [key, key.startsWith("on") ? withLoopGuards(value) : value] as const);
  if (guarded.every(([key, value]) => value === attribs[key])) return undefined;
  const start = startIndex ?? 0;
  const [tag = ""] = /^(?:[^"'>]|"[^"]*"|'[^']*')*>/.exec(source.slice(start)) ?? [];
  const written = guarded.map(([key, value]) => ` ${key}="${escapeHtml(value)}"`).join("");
  return tag
    ? { start, end: start + tag.length, text: `<${name}${written}${tag.endsWith("/>") ? "/" : ""}>` }
    : undefined;
}

function changesOf(source: string): Change[] {
  // The browser's own parser would report each handler as a breach of Parlor's policy.
  const { children } = parseDocument(source, { withStartIndices: true, withEndIndices: true });
  return DomUtils.findAll(() => true, children).flatMap((element) => {
    const isScript = element.name === "script";
    if (element.name === "link" || (isScript && element.attribs.src)) return changeAddress(element) ?? [];
    return (isScript ? changeScript(element) : changeHandlers(element, source)) ?? [];
  });
}

function componentChange(source: string): Change {
  const libraries: Library[] = ["react", "tailwind", ...librariesFor(importsOf(source))];
  return {
    start: 0,
    end: source.length,
    text: COMPONENT_PAGE,
    libraries,
    deferred: orFailing(() => componentScript(source)),
  };
}

type Read = (name: string) => Promise<string | undefined>;

/** Puts another document of the chat in the place of the element that names it. */
async function withFile(change: Change, read: Read | undefined): Promise<Change> {
  if (!change.file) return change;
  const { src, href = "", type, defer } = change.file.attribs;
  const name = (src ?? href).replace(/^\.?\/|[?#].*/g, "");
  const content = (await read?.(name)) ?? (await read?.(name.replace(/.*\//, "")));
  const missing = `The page needs ${name}, and there is no document of that name. Put it into the page itself.`;
  if (content === undefined) return { ...change, text: scriptOf(`console.error(${JSON.stringify(missing)})`) };
  if (src === undefined) return { ...change, text: `<style>${content.replace(/<\/(?=style)/gi, "<\\/")}</style>` };
  if (type || defer !== undefined) {
    const libraries = librariesFor(importsOf(content));
    return { ...change, libraries, deferred: orFailing(() => plainScript(content)) };
  }
  return { ...change, text: scriptOf(withLoopGuards(content)) };
}

/** Tailwind 4 writes "bg-black bg-opacity-50" as "bg-black/50". */
const withNewOpacity = (source: string): string =>
  source.replace(/\b(bg|text|border)(-[a-z]+(?:-\d+)?) \1-opacity-(\d+)/g, "$1$2/$3");

/** The whole of a page or a component as one text, with the libraries that it needs and guards in its loops. */
export async function preparePage(kind: "page" | "component", given: string, read?: Read): Promise<string> {
  const source = withNewOpacity(given);
  const found = kind === "page" ? changesOf(source) : [componentChange(source)];
  const changes = await Promise.all(found.map((change) => withFile(change, read)));
  const needed = ORDER.filter((name) => changes.some(({ libraries }) => libraries?.includes(name)));
  const scripts = await Promise.all(["runtime", ...needed].map(fetchScript));
  return [
    // Without a base of its own, a link to a place in the page would lead to the frame around it.
    '<!doctype html><base href="about:srcdoc">',
    ...scripts.map(scriptOf),
    ...changes.map(({ start, text }, index) => source.slice(changes[index - 1]?.end ?? 0, start) + text),
    source.slice(changes.at(-1)?.end ?? 0),
    ...changes.flatMap(({ deferred }) => (deferred ? scriptOf(deferred) : [])),
  ].join("");
}
