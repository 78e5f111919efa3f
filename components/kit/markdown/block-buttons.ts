import { copyText } from "@/components/kit/browser/copy-text";
import { saveFile } from "@/components/kit/browser/save-file";
import { tableAsCsv, tableForPasting } from "./table-export";

const COPIED_MS = 1500;

/** Does what a button of a code block or a table stands for. */
export async function pressBlockButton(button: HTMLElement): Promise<void> {
  const content = button.closest(".code-block, .table-block")?.querySelector("pre, table");
  if (!content) return;
  if (button.matches(".save-table"))
    return saveFile("table.csv", new Blob([tableAsCsv(content)], { type: "text/csv" }));
  const { text, html } = content.matches("table") ? tableForPasting(content) : { text: content.textContent, html: "" };
  button.toggleAttribute("data-copied", await copyText(text, html));
  setTimeout(() => button.removeAttribute("data-copied"), COPIED_MS);
}
