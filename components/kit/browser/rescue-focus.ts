/** When the control that had the focus is about to vanish, this passes it on: to `selector`, else to the composer. */
export function rescueFocus(selector = "textarea"): void {
  requestAnimationFrame(() =>
    setTimeout(() => {
      const active = document.activeElement;
      if (matchMedia("(pointer: coarse)").matches || (active && active !== document.body && active.checkVisibility()))
        return;
      const target = [selector, "textarea", "main"]
        .flatMap((each) => [...document.querySelectorAll<HTMLElement>(each)])
        .find((element) => element.checkVisibility());
      target?.focus({ preventScroll: true });
    }),
  );
}
