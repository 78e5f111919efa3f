// A form with input that has not been saved carries the attribute data-unsaved. Whatever would drop it asks first.

export const hasUnsaved = (root: ParentNode = document): boolean =>
  root.querySelector('[data-unsaved="true"]') !== null;

/** Going to another tab of the same page keeps what was typed. */
export const wouldDropInput = (href: string): boolean =>
  new URL(href, location.href).pathname !== location.pathname && hasUnsaved();

/** Asks before a reload, a closed tab, Back or Forward drops a form's input. Returns a function that ends this. */
export function guardUnsaved(question: string): () => void {
  function onUnload(event: BeforeUnloadEvent): void {
    if (hasUnsaved()) event.preventDefault();
  }
  function onNavigate(event: NavigateEvent): void {
    const canHoldBack = event.navigationType === "traverse" && event.cancelable;
    if (canHoldBack && wouldDropInput(event.destination.url) && !confirm(question)) event.preventDefault();
  }
  const listeners = new AbortController();
  addEventListener("beforeunload", onUnload, { signal: listeners.signal });
  if ("navigation" in window) navigation.addEventListener("navigate", onNavigate, { signal: listeners.signal });
  return () => listeners.abort();
}
