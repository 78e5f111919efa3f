/** Copies text, also on plain HTTP, where `navigator.clipboard` is missing. Resolves with whether it worked. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    // Safari fires no copy event unless something is selected.
    const focused = document.activeElement as HTMLElement | null;
    const field = document.body.appendChild(
      Object.assign(document.createElement("textarea"), { value: " ", readOnly: true, className: "unseen" }),
    );
    field.select();
    document.addEventListener("copy", fill);
    const copied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    field.remove();
    focused?.focus({ preventScroll: true });
    return copied;
  }
}
