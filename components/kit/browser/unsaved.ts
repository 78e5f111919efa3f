// A form with input that has not been saved carries the attribute data-unsaved. Whatever would drop it asks first.

export const hasUnsaved = (root: ParentNode = document): boolean =>
  root.querySelector('[data-unsaved="true"]') !== null;

/** Has the browser ask before a reload or a closed tab drops a form's input. Returns a function that ends this. */
export function guardUnsaved(): () => void {
  function onUnload(event: BeforeUnloadEvent): void {
    if (hasUnsaved()) event.preventDefault();
  }
  addEventListener("beforeunload", onUnload);
  return () => removeEventListener("beforeunload", onUnload);
}
