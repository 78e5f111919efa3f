const PIECE_LENGTH = 1500;

/**
 * Appends text to a streaming code block, and returns the block's last text node. The browser lays out and paints all
 * lines of a box when one changes, so after about PIECE_LENGTH characters the next line starts a new box.
 */
export function appendCode(node: Text, text: string): Text {
  const lineStart = node.length < PIECE_LENGTH ? 0 : text.indexOf("\n") + 1;
  node.appendData(lineStart ? text.slice(0, lineStart) : text);
  if (!lineStart) return node;
  const piece = Object.assign(document.createElement("span"), { className: "code-piece" });
  node.parentElement?.closest("code")?.append(piece);
  return piece.appendChild(document.createTextNode(text.slice(lineStart)));
}

/** Merges the boxes made by `appendCode` back into one text node, preserving the selection. */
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
