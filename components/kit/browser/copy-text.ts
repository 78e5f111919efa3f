function richItem(text: string, html: string): ClipboardItem {
  return new ClipboardItem({
    "text/plain": new Blob([text], { type: "text/plain" }),
    "text/html": new Blob([html], { type: "text/html" }),
  });
}

/**
 * Copies text, and `html` for programs that take rich text. Works on plain HTTP too, where `navigator.clipboard` is
 * missing. Resolves with whether it worked.
 */
export async function copyText(text: string, html?: string): Promise<boolean> {
  try {
    await (html ? navigator.clipboard.write([richItem(text, html)]) : navigator.clipboard.writeText(text));
    return true;
  } catch {
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text);
      if (html) event.clipboardData?.setData("text/html", html);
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
