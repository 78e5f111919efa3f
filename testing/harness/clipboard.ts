import type { Locator, Page } from "@playwright/test";

/** Reads the clipboard as another program would get it: by pasting. This needs no permission, in any browser. */
export async function readClipboard(page: Page): Promise<{ text: string; html: string }> {
  const pasted = await page.evaluateHandle(() => {
    const field = document.body.appendChild(document.createElement("textarea"));
    field.focus();
    const content = new Promise<{ text: string; html: string }>((resolve) =>
      field.addEventListener("paste", ({ clipboardData: data }) => {
        resolve({ text: data?.getData("text/plain") ?? "", html: data?.getData("text/html") ?? "" });
        field.remove();
      }),
    );
    return { content };
  });
  await page.keyboard.press("ControlOrMeta+v");
  return pasted.evaluate(({ content }) => content);
}

/** Copies a text from a field of its own, and pastes it into `target`. */
export async function paste(target: Locator, text: string): Promise<void> {
  const page = target.page();
  const source = await page.evaluateHandle((value) => {
    const field = document.body.appendChild(Object.assign(document.createElement("textarea"), { value }));
    field.focus();
    field.select();
    return field;
  }, text);
  await page.keyboard.press("ControlOrMeta+c");
  await source.evaluate((field) => field.remove());
  await target.press("ControlOrMeta+v");
}

/** Selects all that an element holds, as dragging over it would. */
export const selectAllOf = (element: Locator): Promise<void> =>
  element.evaluate((node) => {
    (document.activeElement as HTMLElement | null)?.blur();
    getSelection()?.selectAllChildren(node);
  });
