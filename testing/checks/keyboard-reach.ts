import type { Page } from "@playwright/test";

const CONTROLS = "a[href], button, input, select, textarea, summary";
/**
 * Arrow keys reach the other radio buttons. Swagger UI's arrow repeats the button beside it. "Go to the latest message"
 * goes away when Tab has scrolled to the last message, just before its turn.
 */
const NO_TAB_STOP = ":disabled, [type=radio]:not(:checked), .opblock-control-arrow, .to-latest";
const MAX_TABS = 400;

/**
 * Presses Tab all the way round the page, or the dialog that is open. Returns the controls that never got the focus, and
 * those that got it without showing.
 */
export async function keyboardProblems(page: Page): Promise<string[]> {
  const tour = await page.evaluateHandle(() => {
    const state = {
      seen: new Set<Element>(),
      hidden: [] as string[],
      first: undefined as Element | undefined,
      rounds: 0,
    };
    addEventListener("keyup", () => {
      const focused = document.activeElement;
      if (!focused || focused === document.body || focused === [...state.seen].at(-1)) return;
      if (focused === state.first) state.rounds++;
      state.first ??= focused;
      state.seen.add(focused);
      const { top, bottom, left, right } = focused.getBoundingClientRect();
      const isInView = bottom > 0 && top < innerHeight && right > 0 && left < innerWidth;
      const isDrawn = focused.checkVisibility({ opacityProperty: !focused.matches(".segments input") });
      if (!isInView || !isDrawn) state.hidden.push(`focused out of sight: ${focused.outerHTML.slice(0, 120)}`);
    });
    return state;
  });
  for (let tabs = 0; tabs < MAX_TABS && !(await tour.evaluate(({ rounds }) => rounds)); tabs += 5)
    for (let press = 0; press < 5; press++) await page.keyboard.press("Tab");
  return tour.evaluate(
    ({ seen, hidden }, { controls, exempt }) => {
      const root = [...document.querySelectorAll("dialog[open]")].at(-1) ?? document;
      const missed = [...root.querySelectorAll(controls)].filter(
        (control) => control.checkVisibility() && !control.matches(exempt) && !seen.has(control),
      );
      return [...new Set(hidden), ...missed.map((control) => `never focused: ${control.outerHTML.slice(0, 120)}`)];
    },
    { controls: CONTROLS, exempt: NO_TAB_STOP },
  );
}
