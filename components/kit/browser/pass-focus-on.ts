const ROW = ".items > *, [role=group]";

/**
 * A ref for a part of the page with lists. When the control that has the focus vanishes, its row takes the focus, or else
 * a neighbour, or the section. Not the next Delete button, which a second Enter would press.
 */
export function passFocusOn(root: HTMLElement | null): (() => void) | undefined {
  if (!root) return undefined;
  let held: { control: Element; heirs: (Element | null | undefined)[] } | undefined;
  const listening = new AbortController();
  const { signal } = listening;
  function remember({ target }: Event): void {
    const control = target as Element;
    const row = (target as Element).closest(ROW);
    const neighbours = [row?.nextElementSibling, row?.previousElementSibling].filter((each) => each?.matches(ROW));
    held = { control, heirs: [row, ...neighbours, control.closest("dialog, section"), root] };
  }
  root.addEventListener("focusin", remember, { signal });
  addEventListener("pointerdown", () => (held = undefined), { signal });

  const observer = new MutationObserver(() => {
    if (!held || held.control.isConnected) return;
    const heir = held.heirs.find((each) => each?.isConnected);
    held = undefined;
    if (!(heir instanceof HTMLElement) || document.activeElement !== document.body) return;
    if (heir.tabIndex < 0) heir.tabIndex = -1;
    heir.focus({ preventScroll: true });
  });
  observer.observe(root, { childList: true, subtree: true });
  return () => {
    listening.abort();
    observer.disconnect();
  };
}
