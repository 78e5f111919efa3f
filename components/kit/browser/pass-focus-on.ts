const ROW = ".items > *, [role=group]";

/**
 * A ref callback for a part of the page with lists. When the focused control is removed, the focus moves to its row,
 * else a neighbouring row, else the section. It never moves to the next Delete button, which a second Enter would
 * press.
 */
export function passFocusOn(root: HTMLElement | null): (() => void) | undefined {
  if (!root) return undefined;
  let focused: { control: Element; fallbacks: (Element | null | undefined)[] } | undefined;
  const listening = new AbortController();
  const { signal } = listening;
  function remember({ target }: Event): void {
    const control = target as Element;
    const row = control.closest(ROW);
    const neighbours = [row?.nextElementSibling, row?.previousElementSibling].filter((each) => each?.matches(ROW));
    focused = { control, fallbacks: [row, ...neighbours, control.closest("dialog, section"), root] };
  }
  root.addEventListener("focusin", remember, { signal });
  addEventListener("pointerdown", () => (focused = undefined), { signal });

  const observer = new MutationObserver(() => {
    if (!focused || focused.control.isConnected) return;
    const fallback = focused.fallbacks.find((each) => each?.isConnected);
    focused = undefined;
    if (!(fallback instanceof HTMLElement) || document.activeElement !== document.body) return;
    if (fallback.tabIndex < 0) fallback.tabIndex = -1;
    fallback.focus({ preventScroll: true });
  });
  observer.observe(root, { childList: true, subtree: true });
  return () => {
    listening.abort();
    observer.disconnect();
  };
}
