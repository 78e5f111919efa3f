// The first script of every page that a model wrote.
import { guardLoop, guardMemory, isStopped } from "./guards";
import { addStandIns, closeWaysOut } from "./stand-ins";
import { tell } from "./tell";

const MAX_REPORTS = 50;

/** The libraries that the page has been given, by the names that they are imported by. */
const modules: Record<string, unknown> = Object.create(null);
let reports = 0;

function report(text: string): void {
  if (!isStopped() && ++reports <= MAX_REPORTS) tell({ type: "error", text });
}

function require(name: string): unknown {
  if (name in modules) return modules[name];
  throw new Error(
    `Cannot import "${name}". There are only react, react-dom, lucide-react, recharts and basic shadcn/ui.`,
  );
}

function format([first, ...values]: unknown[]): string {
  const text = String(first).replace(/%[sdoOc]/g, () => String(values.shift() ?? ""));
  return [text, ...values.map(String)].join(" ");
}

const parlor = { modules, require, loop: guardLoop };

declare global {
  var __parlor: typeof parlor;
}

globalThis.__parlor = parlor;
guardMemory();
addStandIns();
closeWaysOut();
console.error = (...values: unknown[]) => report(format(values));
addEventListener("error", (event) => {
  event.preventDefault();
  report(event.error instanceof Error ? String(event.error) : event.message);
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  report(String(event.reason));
});
addEventListener("securitypolicyviolation", ({ blockedURI, effectiveDirective }) => {
  if (effectiveDirective === "frame-src") report(`A preview cannot hold another page: ${blockedURI}`);
  else tell({ type: "blocked", address: blockedURI });
});
tell({ type: "alive" });
addEventListener("message", (event) => {
  if (event.data !== "parlor:ping") return;
  event.stopImmediatePropagation();
  tell({ type: "alive" });
});
