const PIECE_LENGTH = 1500;

/**
 * Adds text to a code block that is being written, and returns the node in which it now ends. The browser lays out and
 * paints all lines of a box when one changes, so every so often the next line begins a box of its own.
 */
export function appendCode(node: Text, text: string): Text {
  const lineStart = node.length < PIECE_LENGTH ? 0 : text.indexOf("\n") + 1;
  node.appendData(lineStart ? text.slice(0, lineStart) : text);
  if (!lineStart) return node;
  const piece = Object.assign(document.createElement("span"), { className: "code-piece" });
  node.parentElement?.closest("code")?.append(piece);
  return piece.appendChild(document.createTextNode(text.slice(lineStart)));
}

/** Makes the block one text again. What is selected stays so. */
export function joinCode(block: Element): void {
  const first = block.querySelector("code")?.firstChild as Text;
  const selection = getSelection();
  for (const piece of block.querySelectorAll(".code-piece")) {
    const moved = (node: Node, offset: number): [Node, number] => {
      if (!piece.contains(node)) return [node, offset];
      return [first, first.length + (node === piece && offset > 0 ? piece.textContent.length : offset)];
    };
    const { anchorNode, anchorOffset = 0, focusNode, focusOffset = 0 } = selection ?? {};
    const ends =
      anchorNode && focusNode && (piece.contains(anchorNode) || piece.contains(focusNode))
        ? ([...moved(anchorNode, anchorOffset), ...moved(focusNode, focusOffset)] as const)
        : undefined;
    first.appendData(piece.textContent);
    piece.remove();
    if (ends) selection?.setBaseAndExtent(...ends);
  }
}
