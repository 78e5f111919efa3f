/** Elements that were highlighted, typeset or loaded, with the HTML that they had before. */
export const enhanced = new WeakMap<Node, string>();

/** For a list or table body, how many leading children are frozen. `morph` keeps them, and `wanted` omits them. */
export const keptChildren = new WeakMap<Node, number>();

/**
 * Makes `current` equal to `wanted` with the fewest DOM changes, so that a selection in it survives. Returns the node
 * that is now in the document.
 */
export function morph(current: ChildNode, wanted: ChildNode): ChildNode {
  const isEnhancementStale = enhanced.has(current) && enhanced.get(current) !== (wanted as Element).outerHTML;
  if (current.nodeName !== wanted.nodeName || isEnhancementStale) {
    current.replaceWith(wanted);
    return wanted;
  }
  if (current.nodeType === current.TEXT_NODE) morphText(current as Text, (wanted as Text).data);
  else if (!enhanced.has(current)) morphElement(current as Element, wanted as Element);
  return current;
}

function morphText(node: Text, data: string): void {
  const old = node.data;
  if (old === data) return;
  let same = data.startsWith(old) ? old.length : 0;
  while (same < old.length && old[same] === data[same]) same++;
  node.replaceData(same, old.length - same, data.slice(same));
}

function morphElement(current: Element, wanted: Element): void {
  const kept = keptChildren.get(current) ?? 0;
  if (kept === 0 && (current.hasAttributes() || wanted.hasAttributes())) {
    for (const name of current.getAttributeNames()) if (!wanted.hasAttribute(name)) current.removeAttribute(name);
    for (const { name, value } of wanted.attributes)
      if (current.getAttribute(name) !== value) current.setAttribute(name, value);
  }
  let child = kept > 0 ? (current.children[kept - 1]?.nextSibling ?? null) : current.firstChild;
  for (const next of [...wanted.childNodes]) {
    if (child) child = morph(child, next).nextSibling;
    else current.append(next);
  }
  while (child) {
    const surplus = child;
    child = child.nextSibling;
    surplus.remove();
  }
}
