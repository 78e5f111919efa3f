// What pages expect of a browser, and a sandbox withholds.
import type { NoticeKind } from "@/lib/base/programs/frame-messages";
import { tell } from "./tell";

const notify = (kind: NoticeKind, text: unknown = ""): void => tell({ type: "notice", kind, text: String(text) });

/** Lasts as long as the preview does. */
function createStorage(): Storage {
  const items: Record<string, string> = Object.create(null);
  const methods = {
    getItem: (key: string) => items[key] ?? null,
    setItem: (key: string, value: unknown) => void (items[key] = String(value)),
    removeItem: (key: string) => void delete items[key],
    clear: () => Object.keys(items).forEach((key) => delete items[key]),
    key: (index: number) => Object.keys(items)[index] ?? null,
    get length() {
      return Object.keys(items).length;
    },
  };
  return new Proxy(items, {
    get: (_, name) => Reflect.get(name in methods ? methods : items, name),
  }) as unknown as Storage;
}

export function addStandIns(): void {
  for (const name of ["localStorage", "sessionStorage"])
    Object.defineProperty(window, name, { value: createStorage() });
  // A real dialog would hold up the chat too.
  window.alert = (text: unknown = "") => notify("alert", text);
  window.confirm = (question) => {
    notify("confirm", question);
    return true;
  };
  window.prompt = (question) => {
    notify("prompt", question);
    return null;
  };
  Object.defineProperty(navigator, "clipboard", { value: { writeText: async () => notify("clipboard") } });
  // Pages set Tailwind's configuration on this.
  Object.assign(window, { tailwind: {} });
}

/** A policy cannot block WebRTC. Links and forms would only lead to the browser's error page. */
export function closeWaysOut(): void {
  for (const name of ["RTCPeerConnection", "webkitRTCPeerConnection"]) Reflect.deleteProperty(window, name);
  addEventListener("submit", (event) => {
    if ((event.target as HTMLFormElement).method !== "dialog") event.preventDefault();
  });
  addEventListener("click", (event) => {
    const address = (event.target as Element).closest?.("a[href]")?.getAttribute("href") ?? "#";
    if (event.defaultPrevented || /^(#|javascript:)/i.test(address)) return;
    event.preventDefault();
    notify("link");
  });
  // A page's own download clicks a link that is not in the page.
  HTMLAnchorElement.prototype.click = function (this: HTMLAnchorElement): void {
    if (this.isConnected) HTMLElement.prototype.click.call(this);
    else notify("link");
  };
}
