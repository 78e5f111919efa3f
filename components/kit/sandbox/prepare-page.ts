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

const ORDER: Library[] = ["react", "lucide-react", "recharts", "controls", "tailwind"];
const TAILWIND = /^(https?:)?\/\/[^?#]*tailwind(css)?(?![a-z-])/i;
/** What a page loads only for the sake of its JSX or of React. */
const NEEDLESS = /^(https?:)?\/\/.*\/(@babel\/standalone|babel-standalone|prop-types)\b/;
const CLASSIC = /^((text|application)\/(java|ecma)script)?$/;
const COMPONENT_PAGE = '<!doctype html><meta name="viewport" content="width=device-width"><div id="root"></div>';

/** Such text would end a script element early, or keep it from ending. */
const inlined = (code: string): string => code.replace(/<(?=\/script|!--)/gi, "\\x3C");

function scriptOf(page: Document, code: string): HTMLScriptElement {
  return Object.assign(page.createElement("script"), { textContent: inlined(code) });
}

/** Code that does not parse becomes a script that throws the reason, so that it is reported as any other error. */
function orFailing(compile: () => string): string {
  try {
    return compile();
  } catch (error) {
    return `throw new SyntaxError(${JSON.stringify((error as Error).message)})`;
  }
}

/** Takes out what Parlor has a copy of, and returns the libraries that stand in for it. */
function takeAddresses(page: Document): Library[] {
  return [...page.querySelectorAll("script[src], link[href]")].flatMap((element): Library[] => {
    const address = element.getAttribute("src") ?? element.getAttribute("href") ?? "";
    const libraries: Library[] = TAILWIND.test(address) ? ["tailwind"] : librariesFor([address]);
    // A policy does not keep a browser from connecting ahead.
    const isHint = /preconnect|dns-prefetch|prerender/i.test(element.getAttribute("rel") ?? "");
    if (libraries.length > 0 || isHint || NEEDLESS.test(address)) element.remove();
    return libraries;
  });
}

function prepareScripts(page: Document): Library[] {
  for (const element of page.querySelectorAll("*"))
    for (const attribute of element.attributes)
      if (attribute.name.startsWith("on")) attribute.value = withLoopGuards(attribute.value);
  return [...page.querySelectorAll<HTMLScriptElement>("script:not([src])")].flatMap((script): Library[] => {
    const code = script.textContent;
    const type = (script.getAttribute("type") ?? "").toLowerCase();
    const imports = importsOf(code);
    const isLocalModule = type === "module" && imports.length > 0 && imports.every(localModule);
    if (isLocalModule || /babel|jsx/.test(type)) {
      // Such a script runs when the page has been read.
      page.body.append(
        scriptOf(
          page,
          orFailing(() => plainScript(code)),
        ),
      );
      script.remove();
      return ["react", ...librariesFor(imports)];
    }
    if (type === "module" || CLASSIC.test(type)) script.textContent = withLoopGuards(code);
    return [];
  });
}

/** The whole of a page or a component as one text, with the libraries that it needs and guards in its loops. */
export async function preparePage(kind: "page" | "component", source: string): Promise<string> {
  const page = new DOMParser().parseFromString(kind === "page" ? source : COMPONENT_PAGE, "text/html");
  const needed = [...takeAddresses(page), ...prepareScripts(page)];
  if (kind === "component") {
    needed.push("react", "tailwind", ...librariesFor(importsOf(source)));
    page.body.append(
      scriptOf(
        page,
        orFailing(() => componentScript(source)),
      ),
    );
  }
  const scripts = await Promise.all(["runtime", ...ORDER.filter((name) => needed.includes(name))].map(fetchScript));
  page.head.prepend(...scripts.map((code) => scriptOf(page, code)));
  // Without a base of its own, a link to a place in the page would lead to the frame around it.
  return `<!doctype html>${page.documentElement.outerHTML.replace(/<head\b[^>]*>/, '$&<base href="about:srcdoc">')}`;
}
