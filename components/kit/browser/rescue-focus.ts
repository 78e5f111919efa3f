/**
 * Call when the focused control is about to vanish. If the focus is lost after the next paint, it moves to `selector`,
 * else the composer, else `main`. Does nothing on touch screens.
 */
export function rescueFocus(selector = "textarea"): void {
  requestAnimationFrame(() =>
    setTimeout(() => {
      const active = document.activeElement;
      if (matchMedia("(pointer: coarse)").matches) return;
      const hasVisibleFocus = active && active !== document.body && active.checkVisibility();
      if (hasVisibleFocus) return;
      const target = [selector, "textarea", "main"]
        .flatMap((each) => [...document.querySelectorAll<HTMLElement>(each)])
        .find((element) => element.checkVisibility());
      target?.focus({ preventScroll: true });
    }),
  );
}
