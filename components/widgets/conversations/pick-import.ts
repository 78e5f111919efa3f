import type { ShellServices } from "@/components/kit/state/shell-context";

/** Asks for an export of another app, and imports it. Must be called from a click or a key. */
export function pickImport(show: ShellServices["show"], onPicked?: () => void): void {
  const picker = Object.assign(document.createElement("input"), {
    type: "file",
    accept: ".json,.jsonl,.zip",
    multiple: true,
  });
  picker.addEventListener("change", () => {
    onPicked?.();
    void show(import("./import-panel"), { files: [...(picker.files ?? [])] });
  });
  picker.click();
}
