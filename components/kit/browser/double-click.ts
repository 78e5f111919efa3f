import type { MouseEvent } from "react";

/**
 * A capturing click handler that drops the second half of a double click on a button. It would do the thing twice, or
 * land on whatever the first half has moved there. A button that is meant to be clicked in a row has `data-repeats`.
 */
export function dropSecondClick(event: MouseEvent): void {
  const button = (event.target as Element).closest("button, [role=menuitem], a[download]");
  if (event.detail < 2 || !button || button.hasAttribute("data-repeats")) return;
  event.preventDefault();
  event.stopPropagation();
}
